// The script of release pages. What starts hidden is decided here, so one cached page serves every browser, and
// without script all shows.
import { copyOnClick } from './clipboard';
import { all, create, markPressed } from './dom';

const phrases = document.currentScript?.dataset ?? {};
const sections = all('[data-section]');
const folds = all('.dcgiOlder') as HTMLDetailsElement[];

function named(name: string | undefined): HTMLElement[] {
  return sections.filter((section) => section.dataset.section === name);
}

function update(): void {
  for (const button of all('[data-toggles]'))
    markPressed(
      button,
      named(button.dataset.toggles).some((section) => !section.hidden),
    );
  for (const button of all('[data-toggles-older]'))
    markPressed(
      button,
      folds.every((details) => details.open),
    );
}

function revealTarget(): void {
  // Links made for download.cgi have spaces in the anchor.
  const anchor = new URLSearchParams(`id=${location.hash.slice(1).replace(/[&+]/g, encodeURIComponent)}`).get('id');
  const target = document.getElementById((anchor ?? '').replace(/\s/g, ''));
  for (const section of sections) if (section.contains(target)) section.hidden = false;
  target?.scrollIntoView();
  update();
}

for (const section of sections) {
  const { hide, hideUnless, section: name = '' } = section.dataset;
  section.hidden =
    hide !== undefined || (hideUnless !== undefined && !new RegExp(hideUnless, 'u').test(navigator.userAgent));
  if (!section.hidden || all('[data-toggles]').some((button) => button.dataset.toggles === name)) continue;
  // No bar has a button for it, and its files must stay within reach.
  const button = create('button', {
    type: 'button',
    className: 'dcgiHideShowButton',
    textContent: name || phrases.more,
  });
  button.dataset.toggles = name;
  section.before(button, ' ');
}

for (const button of all('[data-toggles], [data-toggles-older]')) {
  button.onclick = () => {
    const shows = button.getAttribute('aria-pressed') !== 'true';
    if (button.dataset.toggles === undefined) for (const details of folds) details.open = shows;
    else for (const section of named(button.dataset.toggles)) section.hidden = !shows;
    update();
  };
}
for (const code of all('.dcgiChecksum code')) {
  const button = create('button', { type: 'button', textContent: phrases.copy, title: phrases.copyChecksum });
  copyOnClick(
    button,
    code.textContent,
    (isCopied) => (button.textContent = (isCopied ? phrases.copied : phrases.copy) ?? ''),
  );
  code.after(' ', button);
}
for (const details of folds) details.ontoggle = update;
for (const bar of all('.dcgiButtonBarContainer')) bar.hidden = false;
addEventListener('hashchange', revealTarget);
revealTarget();
