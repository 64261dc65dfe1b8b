// Small DOM helpers that all browser scripts share.

export const root = document.documentElement;

export function find(selector: string, scope: ParentNode = document): HTMLElement | null {
  return scope.querySelector(selector);
}

/** Like `find`, but for an element that the template always has. Throws if it is missing. */
export function get(selector: string, scope: ParentNode = document): HTMLElement {
  const element = find(selector, scope);
  if (!element) throw new Error(`autols: the template has no ${selector}`);
  return element;
}

export function findAll(selector: string, scope: ParentNode = document): HTMLElement[] {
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

/**
 * Fills in the `{name}` placeholders of a phrase. Scripts hold no translations; the template passes them the translated
 * phrases in `data-` attributes.
 */
export function formatPhrase(phrase: string | undefined, values: Record<string, string | number>): string {
  return (phrase ?? '').replace(/\{(\w+)\}/g, (placeholder, name: string) =>
    String(name in values ? values[name] : placeholder),
  );
}

/** Returns the step through a list that the right arrow key takes: 1, or -1 on a right-to-left page. */
export function rightArrowStep(): number {
  return root.dir === 'rtl' ? -1 : 1;
}

/** Sets a hidden field of a form. An empty value removes the field. */
export function setHiddenField(form: HTMLElement, name: string, value: string): void {
  find(`[name=${name}]`, form)?.remove();
  if (value) form.append(create('input', { type: 'hidden', name, value }));
}

/**
 * Creates an input for a table cell. The table is inside the form of its sort buttons, which Enter in an input would
 * submit. The empty `form` attribute detaches the input from that form.
 */
export function createCellInput(label: string, properties: Partial<HTMLInputElement>): HTMLInputElement {
  const input = create('input', properties);
  input.setAttribute('aria-label', label);
  input.setAttribute('form', '');
  return input;
}
