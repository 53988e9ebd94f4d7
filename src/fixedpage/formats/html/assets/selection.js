// Selecting with the mouse, and copying in reading order.
// Between positioned lines a browser's own drag would jump to the start of the page, so the drag is ours.

(() => {
  const { view } = pages;
  const column = byId("pages");

  function nearestLine(page, x, y) {
    let best = null;
    for (const line of text.lines(page)) {
      const box = line.getBoundingClientRect();
      const distance = Math.max(box.left - x, 0, x - box.right) + 8 * Math.max(box.top - y, 0, y - box.bottom);
      if (!best || distance < best.distance) best = { line, box, distance };
    }
    return best;
  }

  function caretAt(x, y) {
    const position = document.caretPositionFromPoint?.(x, y);
    const range = position ? null : document.caretRangeFromPoint?.(x, y);
    return position ? [position.offsetNode, position.offset] : [range?.startContainer, range?.startOffset];
  }

  // The node and offset in the text that is nearest to a point of the window.
  function placeAt({ clientX: x, clientY: y }) {
    const page = pages.at(y);
    text.place(page);
    const nearest = nearestLine(page, x, y);
    if (!nearest) return [page.element.querySelector(".layer"), 0];
    const { line, box } = nearest;
    const isLevel = y >= box.top && y <= box.bottom;
    const caret = isLevel && caretAt(Math.min(Math.max(x, box.left + 1), box.right - 1), y);
    if (caret && line.contains(caret[0])) return caret;
    return [line, (isLevel ? x > box.right : y > box.bottom) ? line.childNodes.length : 0];
  }

  function drag(start) {
    if (start.button || start.detail > 1 || start.target.closest("a") || !start.target.closest(".page")) return;
    start.preventDefault();
    view.focus({ preventScroll: true });
    column.classList.add("selecting");
    const selection = getSelection();
    const dragging = new AbortController();
    let pointer = start;
    if (start.shiftKey && selection.rangeCount) selection.extend(...placeAt(start));
    else selection.collapse(...placeAt(start));

    function follow(event) {
      pointer = event;
      if (selection.rangeCount) selection.extend(...placeAt(event));
    }

    function scrollAtEdges() {
      if (dragging.signal.aborted) return;
      const { left, top, right, bottom } = view.getBoundingClientRect();
      const beyond = (value, low, high) => (Math.min(value - low - 8, 0) + Math.max(value - high + 8, 0)) / 2;
      if (pointer !== start) view.scrollBy(beyond(pointer.clientX, left, right), beyond(pointer.clientY, top, bottom));
      requestAnimationFrame(scrollAtEdges);
    }

    function finish() {
      column.classList.remove("selecting");
      dragging.abort();
    }

    const options = { signal: dragging.signal };
    addEventListener("mousemove", (event) => (event.buttons ? follow(event) : finish()), options);
    addEventListener("mouseup", finish, options);
    view.addEventListener("scroll", () => follow(pointer), options);
    scrollAtEdges();
  }

  const columnOf = (cell) => Number(cell.getAttribute("aria-colindex"));
  const tabs = (count) => "\t".repeat(Math.max(count, 0));

  // A tab for each column of its row before a line, and after it, so that empty cells keep their places.
  function columnsAround(line) {
    const cell = line.closest("[aria-colindex]");
    if (!cell) return ["", ""];
    const count = Number(cell.closest("[role=table]").getAttribute("aria-colcount"));
    return [tabs(columnOf(cell) - 1), tabs(count - columnOf(cell))];
  }

  // Cells are parted by tabs, lines, rows and list items by a line feed, and blocks by an empty line.
  function separator(before, line) {
    const shared = (selector) => line.closest(selector)?.contains(before) && line.closest(selector);
    const row = shared("[role=row]");
    if (row) {
      const [from, to] = [before, line].map((one) => [...row.children].find((cell) => cell.contains(one)));
      return tabs(columnOf(to) - columnOf(from)) || " ";
    }
    const isNear = before.parentNode === line.parentNode || shared("[role=table], [role=list]");
    return columnsAround(before)[1] + (isNear ? "\n" : "\n\n") + columnsAround(line)[0];
  }

  function selected() {
    const selection = getSelection();
    if (selection.isCollapsed) return "";
    const range = selection.getRangeAt(0);
    let result = "";
    let first = null;
    let before = null;
    for (const line of pages.all.filter((page) => range.intersectsNode(page.element)).flatMap(text.lines)) {
      if (!range.intersectsNode(line)) continue;
      const part = new Range();
      part.selectNodeContents(line);
      if (line.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
      if (line.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
      if (!part.toString()) continue;
      result += (before ? separator(before, line) : "") + part;
      first ??= line;
      before = line;
    }
    const isOneRow = first?.closest("[role=row]")?.contains(before);
    return !first || isOneRow ? result : columnsAround(first)[0] + result;
  }

  column.addEventListener("mousedown", drag);
  document.addEventListener("copy", (event) => {
    const copied = !event.target.closest?.("input, dialog") && selected();
    if (!copied) return;
    event.clipboardData.setData("text/plain", copied);
    event.preventDefault();
  });
})();
