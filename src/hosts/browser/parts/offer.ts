// Lets the script of a part hand over what it offers. extras/load-part.ts picks that up.

type Parts = NonNullable<Window['autolsParts']>;

export function offerPart<Name extends keyof Parts>(name: Name, part: Required<Parts>[Name]): void {
  (window.autolsParts ??= {})[name] = part;
}
