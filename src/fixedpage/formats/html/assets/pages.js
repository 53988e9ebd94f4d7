// The column of pages: which are drawn, which is current, and how large they are.
// Others follow it through the events "added", "shown", "hidden", "moved", "zoomed" and "rotated".

const pages = (() => {
  const PIXELS_PER_POINT = 96 / 72;
  const STEPS = [0.1, 0.25, 0.33, 0.5, 0.67, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2, 3, 4, 6, 8, 12, 16];
  const LARGEST_AUTOMATIC = 1.25;
  const SMALLEST_SLIDE = 450;
  const REST = 120; // milliseconds
  const view = byId("view");
  const column = byId("pages");
  const all = [];
  const events = new EventTarget();
  const state = { current: null, mode: "auto", quarterTurns: 0 };
  const unplaced = new Set();
  let placing = 0;
  let settledTop = null;
  let isPrinting = false;

  const tell = (type, page) => events.dispatchEvent(new CustomEvent(type, { detail: page }));
  const on = (type, listener) => events.addEventListener(type, (event) => listener(event.detail));
  const pageOf = (element) => all[element.id.slice("page-".length) - 1];
  const shownSize = ({ width, height }) => (state.quarterTurns % 2 ? [height, width] : [width, height]);
  const scaleOf = (page) => page.element.getBoundingClientRect().width / shownSize(page)[0];
  const zoom = () => (typeof state.mode === "number" ? state.mode : scaleOf(state.current) / PIXELS_PER_POINT);
  const gap = () => parseFloat(getComputedStyle(column).paddingTop);

  function draw(page) {
    if (!page.drawing) page.element.prepend((page.drawing = artwork.draw(page, "page")));
  }

  function show(page) {
    draw(page);
    page.isNear = true;
    unplaced.add(page);
    placeLater();
    tell("shown", page);
  }

  // The unseen text costs more than the drawing, and nobody selects it while the pages are moving.
  function placeLater(delay = REST) {
    clearTimeout(placing);
    placing = setTimeout(() => {
      const page = unplaced.has(state.current) ? state.current : unplaced.values().next().value;
      if (!unplaced.delete(page)) return;
      text.place(page);
      placeLater(0);
    }, delay);
  }

  function hide(page) {
    if (isPrinting || !page.drawing) return;
    page.drawing.remove();
    page.drawing = null;
    page.isNear = false;
    unplaced.delete(page);
    tell("hidden", page);
  }

  const watcher = artwork.whenNear(view, "120% 100%", (element) => show(pageOf(element)), (element) => hide(pageOf(element)));

  // The watcher tells only of changes, so it would never hide a page that it did not show.
  function watchAfresh({ element }) {
    watcher.unobserve(element);
    watcher.observe(element);
  }

  function markLandscape(page) {
    const [width, height] = shownSize(page);
    page.element.classList.toggle("landscape", width > height);
  }

  // Takes up the pages that the browser has parsed to their end.
  function adopt() {
    for (let element; (element = byId(`page-${all.length + 1}`)); ) {
      if (!element.nextSibling && document.readyState === "loading") break;
      const [width, height] = element.dataset.size.split(" ").map(Number);
      const number = all.length + 1;
      const page = { element, number, label: element.dataset.label ?? `${number}`, width, height };
      markLandscape(page);
      all.push(page);
      if (page.number === 1) {
        setCurrent(page);
        zoomTo(state.mode);
        text.place(page);
      }
      watcher.observe(element);
      tell("added", page);
    }
  }

  // The last page that begins above a height in the column.
  function pageAt(top) {
    let [low, high] = [0, all.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (all[middle].element.offsetTop <= top) low = middle;
      else high = middle - 1;
    }
    return all[low];
  }

  const at = (y) => pageAt(view.scrollTop + y - view.getBoundingClientRect().top + gap() / 2);

  function setCurrent(page) {
    if (page === state.current) return;
    state.current = page;
    tell("moved", page);
  }

  function followScroll() {
    if (!all.length || isPrinting || view.scrollTop === settledTop) return;
    settledTop = null;
    // The line that picks the page runs down the window at the very start and end, so each page has its turn.
    const { scrollTop, clientHeight, scrollHeight } = view;
    const left = scrollHeight - clientHeight - scrollTop;
    const lead = Math.min(scrollTop, clientHeight * 0.4);
    setCurrent(pageAt(scrollTop + (scrollTop && left < lead ? clientHeight - left * 1.5 : lead)));
  }

  // Brings a height on a page, in points, to the top of the window. A turned page is shown from its top.
  function goTo(number, y = 0) {
    const page = all[Math.min(Math.max(number, 1), all.length) - 1];
    if (!page) return;
    const down = state.quarterTurns ? 0 : Math.min(Math.max(y, 0), page.height) * scaleOf(page);
    view.scrollTop = page.element.offsetTop + down - gap();
    if (page.element.offsetWidth <= view.clientWidth) view.scrollLeft = 0;
    settledTop = view.scrollTop;
    setCurrent(page);
    text.place(page);
    show(page);
    watchAfresh(page);
  }

  // The bounds on a page's size, from which pages.css works out the scale of each.
  function bounds(mode) {
    const across = Math.max(view.clientWidth - 2 * gap(), 1);
    const down = Math.max(view.clientHeight - 2 * gap(), 1);
    const fits = {
      auto: { zoom: LARGEST_AUTOMATIC * PIXELS_PER_POINT, across, "landscape-down": Math.max(down, SMALLEST_SLIDE) },
      width: { across },
      page: { across, down, "landscape-down": down },
    };
    return fits[mode] ?? { zoom: mode * PIXELS_PER_POINT };
  }

  // `mode` is a factor, "auto", "width" or "page". What lies under the point `fixed` stays there.
  function zoomTo(mode, fixed) {
    if (!state.current) return;
    const frame = view.getBoundingClientRect();
    const { x, y } = fixed ?? { x: frame.left + view.clientWidth / 2, y: frame.top };
    const anchor = at(y + gap() / 2).element;
    const before = anchor.getBoundingClientRect();
    const isFit = typeof mode === "string";
    state.mode = isFit ? mode : Math.min(Math.max(mode, STEPS[0] / 10), STEPS.at(-1));
    column.style.cssText = "";
    for (const [name, value] of Object.entries(bounds(state.mode))) column.style.setProperty(`--${name}`, value);
    const after = anchor.getBoundingClientRect();
    const down = y - before.top;
    view.scrollLeft += after.left + ((x - before.left) * after.width) / before.width - x;
    if (isFit) view.scrollLeft = 0;
    view.scrollTop += after.top + (down > 0 ? (down * after.height) / before.height : down) - y;
    settledTop = view.scrollTop;
    tell("zoomed");
  }

  function zoomBy(direction) {
    const now = zoom();
    const further = STEPS.filter((step) => direction * (step / now - 1) > 0.01);
    const middle = { x: view.offsetLeft + view.clientWidth / 2, y: view.offsetTop + view.clientHeight / 2 };
    if (further.length) zoomTo(further.at(direction > 0 ? 0 : -1), view.scrollTop ? middle : undefined);
  }

  // Turns all pages on the screen, clockwise if `direction` is 1.
  function rotate(direction) {
    if (!state.current) return;
    const { number } = state.current;
    state.quarterTurns = (state.quarterTurns + direction + 4) % 4;
    document.body.dataset.turn = state.quarterTurns * 90;
    all.forEach(markLandscape);
    tell("rotated");
    goTo(number);
    tell("zoomed");
  }

  function drawAll() {
    isPrinting = true;
    all.forEach(draw);
    // Firefox fills <use> elements only when it lays them out, and would copy them empty for printing.
    for (const { drawing } of all) drawing.querySelector("use")?.getBoundingClientRect();
  }

  async function print() {
    drawAll();
    await artwork.ready();
    window.print();
  }

  new MutationObserver(adopt).observe(column, { childList: true });
  document.addEventListener("DOMContentLoaded", adopt);
  view.addEventListener("scroll", followScroll, { passive: true });
  view.addEventListener("scroll", () => placeLater(), { passive: true });
  new ResizeObserver(() => isPrinting || zoomTo(state.mode)).observe(view, { box: "border-box" });
  addEventListener("beforeprint", drawAll);
  addEventListener("afterprint", () => {
    isPrinting = false;
    all.forEach(watchAfresh);
  });

  return { all, state, view, on, at, zoom, goTo, zoomTo, zoomBy, rotate, print };
})();
