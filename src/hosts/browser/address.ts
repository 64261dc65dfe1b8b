export function keepInUrl(name: 'sort' | 'q', value: string): void {
  const url = new URL(location.href);
  for (const outdated of name === 'sort' ? [name, 'order', 'O', 'C'] : [name, 'offset', 'search'])
    url.searchParams.delete(outdated);
  if (value) url.searchParams.set(name, value);
  history.replaceState(history.state, '', url.href);
}
