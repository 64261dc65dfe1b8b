// Keeps the player's state in localStorage. If the browser blocks that, the state lasts as long as the page.

const unsaved = new Map<string, unknown>();

/** The result can be anything, because other pages of the site share the storage. */
export function readStored(name: string): unknown {
  try {
    return unsaved.get(name) ?? JSON.parse(localStorage.getItem(`autols-${name}`) ?? 'null');
  } catch (error) {
    console.info(error);
    return undefined;
  }
}

export function store(name: string, value: unknown): void {
  try {
    if (!unsaved.has(name)) {
      localStorage.setItem(`autols-${name}`, JSON.stringify(value));
      return;
    }
  } catch (error) {
    console.info(error);
  }
  unsaved.set(name, value);
}
