import { locateNginx } from '../../src/cli/serve/locate';

/** Fetches an nginx once, if that is needed, before test files would all try at the same time. */
export default function setUp() {
  if (!process.env.AUTOLS_TARGET) console.log(`Testing with ${locateNginx(console.log).description}`);
}
