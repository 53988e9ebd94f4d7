// Lays the unseen text and links exactly over the drawing, and copies text in reading order.

const text = (() => {
  // As in pages.css. Text is set at one size and scaled, since browsers round and limit font sizes.
  const SIZE = 40;
  const BASELINE = 38;
  const REORDERED = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${SIZE}px sans-serif`;
  ruler.fontKerning = "none";
  const graphemes = new Intl.Segmenter();

  const numbers = (list) => list.split(" ").map(Number);
  const lines = (page) => [...page.element.querySelectorAll("[data-line]")];

  function stretched(piece, width) {
    const span = document.createElement("span");
    span.textContent = piece;
    if (piece === "\t") span.style.paddingRight = `${width}px`;
    else {
      const count = /^[ -~]*$/.test(piece) ? piece.length : [...graphemes.segment(piece)].length;
      span.style.letterSpacing = `${(width - ruler.measureText(piece).width) / count}px`;
    }
    return span;
  }

  function placeLine(line) {
    const [x, y, angle, size, ...edges] = numbers(line.dataset.line);
    const scale = Math.max(size, 0.1) / SIZE;
    const content = line.textContent;
    const pieces = content.split(/([ \t])/);
    let stretch = 1;
    if (pieces.length === edges.length - 1 && !edges[0] && !REORDERED.test(content)) {
      line.replaceChildren(...pieces.map((piece, n) => stretched(piece, (edges[n + 1] - edges[n]) / scale)));
    } else {
      stretch = Math.max(...edges) / scale / (ruler.measureText(content.replaceAll("\t", "")).width || 1);
    }
    line.style.transform =
      `translate(${x}px, ${y}px) rotate(${angle}deg) scale(${scale * stretch}, ${scale}) translateY(${-BASELINE}px)`;
  }

  function place(page) {
    if (page.isPlaced) return;
    page.isPlaced = true;
    lines(page).forEach(placeLine);
    for (const link of page.element.querySelectorAll("[data-box]")) {
      const [left, top, width, height] = numbers(link.dataset.box).map((value) => `${value}px`);
      Object.assign(link.style, { left, top, width, height });
    }
  }

  // The selected text, with a line feed after each line and an empty line after each block.
  function selected() {
    const selection = getSelection();
    if (selection.isCollapsed) return "";
    const range = selection.getRangeAt(0);
    let result = "";
    let block = null;
    for (const element of byId("pages").querySelectorAll(".page")) {
      if (!range.intersectsNode(element)) continue;
      for (const line of lines({ element }).filter((line) => range.intersectsNode(line))) {
        const part = new Range();
        part.selectNodeContents(line);
        if (line.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
        if (line.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
        if (!part.toString()) continue;
        result += (block ? (block === line.parentNode ? "\n" : "\n\n") : "") + part;
        block = line.parentNode;
      }
    }
    return result;
  }

  // The place in the text of a page that is nearest to a point of the window.
  function nearest(element, x, y) {
    let best = null;
    for (const line of lines({ element })) {
      const box = line.getBoundingClientRect();
      const [dx, dy] = [Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom)];
      const distance = dx + 8 * dy;
      if (!best || distance < best.distance) best = { line, box, distance };
    }
    if (!best) return null;
    const { line, box } = best;
    const isPast = y > box.bottom || (y >= box.top && x > box.right !== (line.dir === "rtl"));
    return [line, isPast ? line.childNodes.length : 0];
  }

  // Between positioned lines a browser would jump to the start of the page, so there the drag is ours.
  function select(start) {
    const container = byId("pages");
    const isBlank = (event) => event.target.matches?.(".layer, .page, #pages");
    const placeOf = (event) => {
      const element = event.target.closest(".page");
      return element && nearest(element, event.clientX, event.clientY);
    };
    if (start.button || start.target.closest("a") || !start.target.closest(".page")) return;
    const drag = new AbortController();
    const options = { signal: drag.signal };
    let last = null;
    container.classList.add("selecting");

    function follow(event) {
      const selection = getSelection();
      if (!selection.rangeCount) return;
      last = isBlank(event) ? (placeOf(event) ?? last) : null;
      if (last) selection.extend(...last);
    }

    function finish(event) {
      follow(event);
      container.classList.remove("selecting");
      drag.abort();
    }

    addEventListener("mousemove", (event) => requestAnimationFrame(() => drag.signal.aborted || follow(event)), options);
    addEventListener("mouseup", finish, options);
    const anchor = isBlank(start) && !start.shiftKey && placeOf(start);
    if (anchor) requestAnimationFrame(() => drag.signal.aborted || getSelection().collapse(...anchor));
  }

  byId("pages").addEventListener("mousedown", select);
  document.addEventListener("copy", (event) => {
    const copied = !event.target.closest?.("input, dialog") && selected();
    if (!copied) return;
    event.clipboardData.setData("text/plain", copied);
    event.preventDefault();
  });

  return { lines, place };
})();
