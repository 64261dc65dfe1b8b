export const root = document.documentElement;

export function find(selector: string, scope: ParentNode = document): HTMLElement | null {
  return scope.querySelector(selector);
}

/** For what the template always has. */
export function get(selector: string, scope: ParentNode = document): HTMLElement {
  const element = find(selector, scope);
  if (!element) throw new Error(`autols: the template has no ${selector}`);
  return element;
}

export function all(selector: string, scope: ParentNode = document): HTMLElement[] {
  return [...scope.querySelectorAll<HTMLElement>(selector)];
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

export function markPressed(button: Element, isPressed: boolean): void {
  button.setAttribute('aria-pressed', String(isPressed));
}
