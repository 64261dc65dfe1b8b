export function keepInUrl(name: 'sort' | 'q', value: string): void {
  const url = new URL(location.href);
  for (const outdated of name === 'sort' ? [name, 'order', 'O', 'C'] : [name, 'offset', 'search'])
    url.searchParams.delete(outdated);
  if (value) url.searchParams.set(name, value);
  history.replaceState(history.state, '', url.href);
}

/** Whether the address asks for an order, in any server's spelling, or for a page of one. */
export function namesOrder(): boolean {
  return /[?&;](sort|order|offset|[CODNMSV])=/.test(location.search);
}
