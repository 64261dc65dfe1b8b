// The page is complete without this. It makes sorting and filtering instant, and adds the grid and the keys.
(() => {
  const BLOCK_SIZE = 120;
  const FIRST_ROWS = 6 * BLOCK_SIZE;
  const MAX_PREVIEW_SIZE = 20e6;
  const root = document.documentElement;
  const find = (selector, scope = document) => scope.querySelector(selector);
  const fold = (text) =>
    text
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, '')
      .toLowerCase();

  // Storage can be blocked, and then a choice lasts only for this page.
  const remember = (name, value) => {
    try {
      if (value) localStorage.setItem(`autols-${name}`, (root.dataset[name] = value));
      else root.dataset[name] = localStorage.getItem(`autols-${name}`) ?? '';
    } catch {
      root.dataset[name] = value ?? '';
    }
  };
  remember('theme');
  remember('view');

  function setUpTheme(button) {
    const isDark = () =>
      root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    button.hidden = false;
    button.ariaPressed = isDark();
    button.onclick = () => {
      remember('theme', isDark() ? 'light' : 'dark');
      button.ariaPressed = isDark();
    };
  }

  function showInLocalZone(cell, keepsText) {
    const date = new Date(cell.dataset.t * 1000);
    if (!cell.dataset.t || isNaN(date)) return;
    const clock = new Date(date - date.getTimezoneOffset() * 6e4)
      .toISOString()
      .replace(/^\+0*|:\d\d\..*/g, '')
      .replace('T', ' ');
    if (keepsText) cell.title = `${clock} in your time zone`;
    else cell.textContent = clock;
  }

  function readRows(listing) {
    // By the place of a cell: a selector for each of ten thousand rows would take seconds.
    const columns = Array.from(listing.querySelectorAll('th'), (title) => title.className);
    return Array.from(listing.querySelectorAll('.rows tr'), (element, index) => {
      const cell = (column) => element.children[columns.indexOf(column)];
      const link = cell('name').firstChild;
      const name = link.textContent;
      const date = cell('date');
      if (date) showInLocalZone(date, 'fixedTimes' in listing.dataset);
      return {
        element,
        cell,
        link,
        index,
        name,
        folded: fold(name.replace(/\/$/, '').replace(/.*\//s, '')),
        isDirectory: name.endsWith('/'),
        size: Number(/\d+/.exec(cell('size')?.title ?? '') ?? -1),
        date: Number(date?.dataset.t || -1e15),
      };
    });
  }

  function addPreview(row) {
    if (row.hasPreview || row.size > MAX_PREVIEW_SIZE || !/\.(avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i.test(row.name))
      return;
    row.hasPreview = true;
    const image = Object.assign(new Image(), {
      className: 'preview',
      loading: 'lazy',
      decoding: 'async',
      alt: '',
      src: row.link.href,
    });
    image.onload = () => row.link.classList.add('previewed');
    image.onerror = () => image.remove();
    row.link.append(image);
  }

  function setUpListing(form) {
    const input = form.elements.q;
    const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });
    const isStatic = form.hidden;
    let listing, rows, shown, summary, nameOrder, timer, appending;

    function adopt() {
      listing = find('#listing');
      shown = rows = readRows(listing);
      summary = [...find('#summary').childNodes];
      // If the server sorted by name, its order is the one to keep.
      const direction = { ascending: 1, descending: -1 }[find('th.name', listing).ariaSort];
      nameOrder = direction ? (a, b) => direction * (a.index - b.index) : (a, b) => collator.compare(a.name, b.name);
      find('#sort').onsubmit = (event) => {
        if ('paged' in listing.dataset) return;
        event.preventDefault();
        sort(event.submitter.value);
        show();
        keepInUrl('sort', form.elements.sort.value);
      };
    }

    // The rest follows in slices, so that the next keystroke never waits for ten thousand rows.
    function appendRows(from, to) {
      for (let start = from; start < Math.min(to, shown.length); start += BLOCK_SIZE) {
        const block = Object.assign(document.createElement('tbody'), { className: 'rows block' });
        block.append(...shown.slice(start, start + BLOCK_SIZE).map((row) => row.element));
        find('table', listing).append(block);
      }
      clearTimeout(appending);
      if (to < shown.length) appending = setTimeout(appendRows, 20, to, to + FIRST_ROWS);
    }

    function show(isComplete) {
      const wanted = fold(input.value.trim());
      const isNarrowed = wanted !== fold(listing.dataset.query);
      shown = isNarrowed ? rows.filter((row) => row.folded.includes(wanted)) : rows;
      for (const block of listing.querySelectorAll('.rows')) block.remove();
      appendRows(0, isComplete ? shown.length : FIRST_ROWS);
      if (root.dataset.view === 'grid') shown.forEach(addPreview);
      find('#nothing').hidden = shown.length > 0;
      const hint = 'deep' in form.dataset ? '; Enter searches subdirectories' : '';
      find('#summary').replaceChildren(...(isNarrowed ? [`${shown.length} of ${rows.length} match${hint}`] : summary));
    }

    function sort(order) {
      const [key, descending] = order.split('_');
      const title = /^[a-z]+$/.test(key) && find(`th.${key}`, listing);
      if (!title) return;
      const text = (row) => row.cell(key).textContent;
      const compare =
        key === 'name'
          ? nameOrder
          : key in (rows[0] ?? {})
            ? (a, b) => a[key] - b[key]
            : (a, b) => collator.compare(text(a), text(b));
      const groups = 'directoriesFirst' in listing.dataset;
      rows.sort(
        (a, b) =>
          (groups && b.isDirectory - a.isDirectory) || (descending ? compare(b, a) : compare(a, b)) || nameOrder(a, b),
      );
      for (const other of listing.querySelectorAll('th')) {
        other.ariaSort = other !== title ? null : descending ? 'descending' : 'ascending';
        other.firstChild.value = other.className + (other === title && !descending ? '_desc' : '');
      }
      if (!form.elements.sort)
        form.append(Object.assign(document.createElement('input'), { type: 'hidden', name: 'sort' }));
      form.elements.sort.value = order;
    }

    function keepInUrl(name, value) {
      const url = new URL(location.href);
      for (const outdated of name === 'sort' ? [name, 'order', 'O', 'C'] : [name, 'offset'])
        url.searchParams.delete(outdated);
      if (value) url.searchParams.set(name, value);
      history.replaceState(null, '', url);
    }

    // Rows that the server left out, by its own filter or by paging, have to come from the server.
    async function settle() {
      const text = input.value.trim();
      keepInUrl('q', text);
      if (!('paged' in listing.dataset) && fold(text).includes(fold(listing.dataset.query))) return;
      const reply = await fetch(location.href, { headers: { Accept: 'text/html' } });
      const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
      if (text !== input.value.trim() || !find('#listing', page)) return;
      listing.replaceWith(find('#listing', page));
      find('#summary').replaceChildren(...find('#summary', page).childNodes);
      adopt();
      show();
    }

    function move(event) {
      const isGrid = root.dataset.view === 'grid';
      const links = [...(isGrid ? [] : listing.querySelectorAll('.up a')), ...shown.map((row) => row.link)];
      const at = links.indexOf(document.activeElement);
      const across = isGrid ? Number(getComputedStyle(root).getPropertyValue('--across') || 6) : 1;
      const steps = {
        ArrowDown: across,
        j: 1,
        ArrowUp: -across,
        k: -1,
        Home: -at,
        End: links.length - 1 - at,
        ...(isGrid && { ArrowRight: 1, ArrowLeft: -1 }),
      };
      const step = steps[event.key];
      // Further down the page, such as in a README, the arrows go on scrolling.
      const mayEnter = event.key === 'j' || (event.key === 'ArrowDown' && listing.getBoundingClientRect().top >= 0);
      if (at >= 0 && event.key === 'Backspace') find('.up a', listing)?.click();
      if (step === undefined || (at < 0 && !mayEnter)) return;
      event.preventDefault();
      (at < 0 ? shown[0]?.link : at + step < 0 ? input : links[Math.min(at + step, links.length - 1)])?.focus();
    }

    input.oninput = () => {
      show();
      clearTimeout(timer);
      timer = setTimeout(settle, 250);
    };
    form.onsubmit = (event) => {
      if ('deep' in form.dataset || 'paged' in listing.dataset) return;
      event.preventDefault();
      shown[0]?.link.focus();
    };
    document.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key === 'Escape' && input.value) {
        input.value = '';
        input.oninput();
      } else if (event.target.matches('input, textarea, select, [contenteditable]')) {
        if (event.target !== input || event.key !== 'ArrowDown') return;
        event.preventDefault();
        shown[0]?.link.focus();
      } else if (event.key === '/') {
        event.preventDefault();
        input.focus();
        input.select();
      } else {
        move(event);
      }
    });

    const views = find('#views');
    const markView = () => {
      for (const button of views.children) button.ariaPressed = button.value === (root.dataset.view || 'list');
    };
    views.onclick = ({ target }) => {
      remember('view', target.value);
      markView();
      show();
    };
    markView();
    form.hidden = views.hidden = find('kbd', form).hidden = false;

    adopt();
    if (isStatic) {
      const asked = new URLSearchParams(location.search);
      input.value = asked.get('q') ?? '';
      sort(asked.get('sort') ?? '');
    }
    show(true);
  }

  addEventListener('DOMContentLoaded', () => {
    if (find('#theme')) setUpTheme(find('#theme'));
    if (find('#filter')) setUpListing(find('#filter'));
  });
})();
