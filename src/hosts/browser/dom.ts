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

/** Fills in a phrase that the template has left in an attribute. */
export function worded(phrase: string | undefined, values: Record<string, string | number>): string {
  return (phrase ?? '').replace(/\{(\w+)\}/g, (written, name: string) =>
    String(name in values ? values[name] : written),
  );
}

/** The step that the right arrow takes: backwards where the page reads from the right. */
export function rightwards(): number {
  return root.dir === 'rtl' ? -1 : 1;
}

/** Gives a form a hidden field, or with an empty value takes it away. */
export function setField(form: HTMLElement, name: string, value: string): void {
  find(`[name=${name}]`, form)?.remove();
  if (value) form.append(create('input', { type: 'hidden', name, value }));
}

/** For a cell. The table stands in the form of its column titles, which Enter in a field of that form would send. */
export function createField(label: string, properties: Partial<HTMLInputElement>): HTMLInputElement {
  const input = create('input', properties);
  input.setAttribute('aria-label', label);
  input.setAttribute('form', '');
  return input;
}
