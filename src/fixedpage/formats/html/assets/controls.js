// The toolbar, links, the keyboard, the wheel and fingers.

(() => {
  const { view, state } = pages;
  const [pageNumber, zoom, dialog] = ["page-number", "zoom", "properties"].map(byId);

  function goTo(number, y) {
    pages.goTo(number, y);
    byId("status").textContent = `Page ${state.current?.number} of ${pages.all.length}`;
  }

  const turn = (direction) => state.current && goTo(state.current.number + direction);
  const showProperties = () => dialog.showModal();

  function fitPage() {
    pages.zoomTo("page");
    turn(0);
  }

  const buttons = {
    "toggle-sidebar": () => sidebar.toggle(),
    "previous-page": () => turn(-1),
    "next-page": () => turn(1),
    "zoom-out": () => pages.zoomBy(-1),
    "zoom-in": () => pages.zoomBy(1),
    rotate: () => pages.rotate(1),
    "toggle-search": () => (search.isOpen() ? search.close() : search.open()),
    "previous-match": () => search.step(-1),
    "next-match": () => search.step(1),
    "close-search": search.close,
    "save-pdf": saving.save,
    print: pages.print,
    "show-properties": showProperties,
    badge: showProperties,
    "close-properties": () => dialog.close(),
  };
  for (const [id, action] of Object.entries(buttons)) byId(id)?.addEventListener("click", action);

  dialog.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
    const box = dialog.getBoundingClientRect();
    if (target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) dialog.close();
  });

  // A signature spot leads to its request, which says how to sign.
  view.addEventListener("click", ({ target }) => {
    const spot = target.closest(".spot");
    if (!spot) return;
    showProperties();
    byId(spot.dataset.request).focus();
  });

  // Page number and zoom

  // A page that has a label shows that, with its number beside it.
  const count = byId("page-count").textContent;
  function showPlace(page) {
    pageNumber.value = page.label;
    byId("page-count").textContent = page.label === `${page.number}` ? count : `(${page.number} ${count})`;
  }

  pages.on("moved", showPlace);
  pages.on("added", (page) => page.element.dataset.label && (pageNumber.inputMode = "text"));
  pageNumber.addEventListener("focus", () => pageNumber.select());
  pageNumber.addEventListener("change", () => {
    const typed = pageNumber.value.trim();
    const named =
      pages.all.find(({ label }) => label === typed) ??
      pages.all.find(({ label }) => label.toLowerCase() === typed.toLowerCase());
    if (named || /^\d+$/.test(typed)) goTo(named?.number ?? Number(typed));
    if (state.current) showPlace(state.current);
  });
  pageNumber.addEventListener("keydown", ({ key }) => key === "Enter" && view.focus({ preventScroll: true }));

  pages.on("zoomed", () => {
    Object.assign(byId("other-zoom"), { value: pages.zoom(), text: `${Math.round(pages.zoom() * 100)}%` });
    zoom.value = state.mode;
  });
  zoom.addEventListener("change", () => (zoom.value === "page" ? fitPage() : pages.zoomTo(Number(zoom.value) || zoom.value)));

  function zoomByWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const notch = Math.min(Math.max(event.deltaY, -20), 20);
    pages.zoomTo(pages.zoom() * Math.exp(-notch / 120), { x: event.clientX, y: event.clientY });
  }
  view.addEventListener("wheel", zoomByWheel, { passive: false });

  let pinch = null;
  function zoomByFingers({ type, touches }) {
    if (touches.length !== 2) return;
    const [a, b] = touches;
    const spread = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    if (type === "touchstart") pinch = pages.zoom() / spread;
    else if (pinch) pages.zoomTo(pinch * spread, { x: (a.clientX + b.clientX) / 2, y: (a.clientY + b.clientY) / 2 });
  }
  for (const type of ["touchstart", "touchmove"]) view.addEventListener(type, zoomByFingers, { passive: true });

  // Links. Each leaves the place it was followed from in the history, so that Back returns there.

  const numberIn = (hash) => Number(/^#page[-=](\d+)$/.exec(hash)?.[1]);

  function returnTo(place) {
    if (place?.share !== undefined) view.scrollTop = place.share * view.scrollHeight;
    else if (numberIn(location.hash)) goTo(numberIn(location.hash), place?.y);
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const y = Number(link.dataset.y ?? 0);
    history.replaceState({ share: view.scrollTop / view.scrollHeight }, "");
    history.pushState({ y }, "", link.hash);
    goTo(numberIn(link.hash), y);
    sidebar.markEntry(link);
    sidebar.uncover();
    if (!link.closest("#thumbnails")) {
      state.current.element.tabIndex = -1;
      state.current.element.focus({ preventScroll: true });
    }
  });
  history.scrollRestoration = "manual";
  addEventListener("popstate", (event) => returnTo(event.state));
  document.addEventListener("DOMContentLoaded", () => returnTo(history.state));

  // The keyboard

  const anywhere = {
    "Ctrl+f": search.open,
    "Ctrl+g": (event) => search.step(event.shiftKey ? -1 : 1),
    F3: (event) => search.step(event.shiftKey ? -1 : 1),
    "Ctrl+p": pages.print,
    get "Ctrl+s"() {
      return saving.isOffered() ? saving.save : null;
    },
    Escape: () => (search.isOpen() ? search.close() : sidebar.uncover()),
  };
  const outsideFields = {
    n: () => turn(1),
    p: () => turn(-1),
    ArrowRight: () => turn(1),
    ArrowLeft: () => turn(-1),
    Home: () => goTo(1),
    End: () => goTo(Infinity),
    g: () => pageNumber.focus(),
    "+": () => pages.zoomBy(1),
    "=": () => pages.zoomBy(1),
    "-": () => pages.zoomBy(-1),
    0: () => pages.zoomTo("auto"),
    w: () => pages.zoomTo("width"),
    f: fitPage,
    r: (event) => pages.rotate(event.shiftKey ? -1 : 1),
    "/": search.open,
    s: () => sidebar.toggle(),
    i: showProperties,
    "Ctrl+a": () => getSelection().selectAllChildren(byId("pages")),
  };

  document.addEventListener("keydown", (event) => {
    if (dialog.open || event.altKey || !event.key) return;
    const isNamed = event.key.length > 1;
    const key = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + (isNamed ? event.key : event.key.toLowerCase());
    // The browser keeps these keys for extending a selection, and for scrolling a wide page.
    const isTaken = (isNamed && event.shiftKey) || (key.startsWith("Arrow") && state.current?.element.offsetWidth > view.clientWidth);
    const action = anywhere[key] ?? (event.target.matches("input, select") || isTaken ? null : outsideFields[key]);
    if (!action) return;
    event.preventDefault();
    action(event);
  });

  // In a frame, the keyboard stays with the page around it.
  if (parent === window) view.focus({ preventScroll: true });
})();
