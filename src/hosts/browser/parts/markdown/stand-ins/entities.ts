// Replaces platform/text/escaping/entities.ts in the browser, which knows the named character references already.

/** A <textarea> decodes references, but never makes elements of its content. */
const decoder = document.createElement('textarea');

/** An unknown name stays as it is written. */
export function decodeEntities(text: string): string {
  return text.replace(/&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/gi, (reference) => {
    decoder.innerHTML = reference;
    // A browser also decodes a known start of an unknown name, and makes "¬es;" of "&notes;".
    return /.;$/.test(decoder.value) ? reference : decoder.value;
  });
}
