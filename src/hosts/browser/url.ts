// Keeps the order and the filter in the page's URL, so that a reload or a shared link shows the same rows.

/**
 * Sets a query argument without loading the page or adding to the history. An empty value removes the argument.
 * Arguments that the new value makes obsolete are removed too: other spellings of the order, or, for a new filter, the
 * page offset and `search`.
 */
export function setUrlArgument(name: 'sort' | 'q', value: string): void {
  const url = new URL(location.href);
  for (const outdated of name === 'sort' ? [name, 'order', 'O', 'C'] : [name, 'offset', 'search'])
    url.searchParams.delete(outdated);
  if (value) url.searchParams.set(name, value);
  history.replaceState(history.state, '', url.href);
}

/** Whether the URL asks for an order, in our spelling or another server's, or for a page, which depends on one. */
export function urlSpecifiesOrder(): boolean {
  return /[?&;](sort|order|offset|[CODNMSV])=/.test(location.search);
}
