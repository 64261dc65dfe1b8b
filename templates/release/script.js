// What starts hidden is decided here, so one cached page serves every browser, and without script all shows.
(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const sections = all('[data-section]');
  const folds = all('.dcgiOlder');
  const named = (name) => sections.filter((section) => section.dataset.section === name);

  function update() {
    for (const button of all('[data-toggles]'))
      button.ariaPressed = named(button.dataset.toggles).some((section) => !section.hidden);
    for (const button of all('[data-toggles-older]')) button.ariaPressed = folds.every((fold) => fold.open);
  }

  for (const section of sections) {
    const { hide, hideUnless, section: name } = section.dataset;
    section.hidden =
      hide !== undefined || (hideUnless !== undefined && !new RegExp(hideUnless, 'u').test(navigator.userAgent));
    if (!section.hidden || all('[data-toggles]').some((button) => button.dataset.toggles === name)) continue;
    // No bar has a button for it, and its files must stay within reach.
    const button = Object.assign(document.createElement('button'), {
      type: 'button',
      className: 'dcgiHideShowButton',
      textContent: name || 'More',
    });
    button.dataset.toggles = name;
    section.before(button, ' ');
  }

  function revealTarget() {
    // Links made for download.cgi have spaces in the anchor.
    const anchor = new URLSearchParams(`id=${location.hash.slice(1).replace(/[&+]/g, encodeURIComponent)}`).get('id');
    const target = document.getElementById(anchor.replace(/\s/g, ''));
    for (const section of sections) if (section.contains(target)) section.hidden = false;
    target?.scrollIntoView();
    update();
  }

  for (const button of all('[data-toggles], [data-toggles-older]')) {
    button.onclick = () => {
      const shows = button.ariaPressed !== 'true';
      if (button.dataset.toggles === undefined) for (const fold of folds) fold.open = shows;
      else for (const section of named(button.dataset.toggles)) section.hidden = !shows;
      update();
    };
  }
  for (const fold of folds) fold.ontoggle = update;
  for (const bar of all('.dcgiButtonBarContainer')) bar.hidden = false;
  addEventListener('hashchange', revealTarget);
  revealTarget();
})();
