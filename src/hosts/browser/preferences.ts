// Remembers the visitor's choices of theme (light or dark), view (list or grid) and order. They are saved in
// localStorage, and set as `data-` attributes of the root element, where the style sheet and the script read them.
import { markPressed, root } from './dom';

type Preference = 'theme' | 'view' | 'order';

/** Applies a saved preference. The browser may block storage, and then a choice lasts only for the current page. */
export function restore(name: Preference): void {
  try {
    root.dataset[name] = localStorage.getItem(`autols-${name}`) ?? '';
  } catch (error) {
    console.info(error);
  }
}

/** Applies and saves a preference. An empty value means the default. */
export function savePreference(name: Preference, value: string): void {
  root.dataset[name] = value;
  try {
    localStorage.setItem(`autols-${name}`, value);
  } catch (error) {
    console.info(error);
  }
}

/** Applies the visitor's choice of view or, without one, that of `$autols_view`. */
export function restoreView(): void {
  restore('view');
  root.dataset.view ||= defaultView();
}

const defaultView = (): string => ('grid' in root.dataset ? 'grid' : 'list');

export function isGrid(): boolean {
  return root.dataset.view === 'grid';
}

/** Sets up the button that toggles the dark theme. Like all controls that need a script, it starts hidden. */
export function setUpTheme(button: HTMLElement): void {
  const isDark = (): boolean =>
    root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  button.onclick = () => {
    savePreference('theme', isDark() ? 'light' : 'dark');
    markPressed(button, isDark());
  };
  markPressed(button, isDark());
  button.hidden = false;
}

/** Sets up the buttons that switch between the list and the grid. */
export function setUpViews(group: HTMLElement, onChange: () => void): void {
  const buttons = [...group.querySelectorAll('button')];
  const markCurrentView = (): void => {
    for (const button of buttons) markPressed(button, button.value === root.dataset.view);
  };
  for (const button of buttons) {
    button.onclick = () => {
      // Going back to the directory's default clears the preference, so that each directory has its own view again.
      savePreference('view', button.value === defaultView() ? '' : button.value);
      root.dataset.view = button.value;
      markCurrentView();
      onChange();
    };
  }
  markCurrentView();
  group.hidden = false;
}
