// Describes the structure of a page, so that tests can compare the pages of two servers.
/** A page as a style sheet and a script see it: each element with its attributes, and each text. Runs in the browser. */
export function outline([html, address]) {
  const document = new DOMParser().parseFromString(html, 'text/html');
  const lines = [];
  const valueOf = ({ name, value }) => {
    if (name === 'colspan') return 'all';
    if (name !== 'href' && name !== 'src') return value;
    const url = new URL(value, address);
    return decodeURIComponent(url.pathname + url.search);
  };
  const visit = (node, depth) => {
    const text = node.nodeType === Node.TEXT_NODE ? node.data.replace(/[ \t\r\n]+/g, ' ').trim() : '';
    if (text !== '') lines.push(' '.repeat(depth) + text);
    if (node.nodeType !== Node.ELEMENT_NODE || node.matches('style, meta[http-equiv]')) return;
    const attributes = [...node.attributes]
      .filter(({ name, value }) => name !== 'xmlns' && value !== 'plain')
      .map((attribute) => `${attribute.name}=${valueOf(attribute)}`);
    lines.push(`${' '.repeat(depth)}<${[node.localName, ...attributes.sort()].join(' ')}>`);
    for (const child of node.childNodes) visit(child, depth + 1);
  };
  visit(document.documentElement, 0);
  return [document.compatMode, ...lines].join('\n');
}
