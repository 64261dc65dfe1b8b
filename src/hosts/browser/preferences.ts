// A visitor's choices stand on the root element, where the style sheet reads them.
import { markPressed, root } from './dom';

type Preference = 'theme' | 'view' | 'order';

// Storage can be blocked, and then a choice lasts only for this page.
export function recall(name: Preference): void {
  try {
    root.dataset[name] = localStorage.getItem(`autols-${name}`) ?? '';
  } catch (error) {
    console.info(error);
  }
}

export function choose(name: Preference, value: string): void {
  root.dataset[name] = value;
  try {
    localStorage.setItem(`autols-${name}`, value);
  } catch (error) {
    console.info(error);
  }
}

export function isGrid(): boolean {
  return root.dataset.view === 'grid';
}

export function setUpTheme(button: HTMLElement): void {
  const isDark = (): boolean =>
    root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  button.onclick = () => {
    choose('theme', isDark() ? 'light' : 'dark');
    markPressed(button, isDark());
  };
  markPressed(button, isDark());
  button.hidden = false;
}

export function setUpViews(group: HTMLElement, onChange: () => void): void {
  const buttons = [...group.querySelectorAll('button')];
  const mark = (): void => {
    for (const button of buttons) markPressed(button, button.value === (root.dataset.view || 'list'));
  };
  for (const button of buttons) {
    button.onclick = () => {
      choose('view', button.value);
      mark();
      onChange();
    };
  }
  mark();
  group.hidden = false;
}
