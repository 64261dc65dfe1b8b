// Lists the versions of nginx and njs that the test matrix runs, and names the container image of each.
/** The engines that one bundle must run on. AUTOLS_IMAGE adds any image with njs, such as the official one. */
export const TARGETS = {
  debian12: { suite: 'bookworm' },
  debian13: { suite: 'trixie' },
  testing: { suite: 'testing' },
  quickjs: { suite: 'testing', http: 'js_engine qjs;' },
  image: {},
  'image-quickjs': { http: 'js_engine qjs;' },
};

export const DEFAULT_TARGETS = Object.keys(TARGETS).filter(
  (name) => !TARGETS[name].suite === !!process.env.AUTOLS_IMAGE,
);

export function imageOf(name) {
  if (!TARGETS[name]) throw new Error(`unknown target "${name}"; there are: ${Object.keys(TARGETS).join(', ')}`);
  return TARGETS[name].suite ? `localhost/autols-nginx:${TARGETS[name].suite}` : process.env.AUTOLS_IMAGE;
}
