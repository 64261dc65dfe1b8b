import { BUILT_IN_CODES } from './built-in.baked';

const MAX_OFFERS = 16;

/**
 * The codes of an Accept-Language header between commas, the most wanted first. They end with the first that a built-in
 * language answers, so that most visitors share a few cached pages.
 */
export function acceptedLanguages(header: string): string {
  const offers = header
    .toLowerCase()
    .split(',', MAX_OFFERS)
    .map((offer, place) => {
      const [code, weight = 'q=1'] = offer.split(';');
      return { code: code.trim(), rank: Number(weight.trim().slice(2)) - place / 1e6 };
    })
    .filter(({ code, rank }) => rank > 0 && /^[a-z]{2,3}(?:-[a-z0-9]{1,8}){0,3}$/.test(code));
  const codes = offers.sort((a, b) => b.rank - a.rank).map(({ code }) => code);
  const last = codes.findIndex((code) => BUILT_IN_CODES.includes(` ${code.split('-')[0]} `));
  return (last < 0 ? codes : codes.slice(0, last + 1)).join();
}
