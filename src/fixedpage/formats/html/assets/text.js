// Lays the unseen text and links exactly over the drawing.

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
  const lines = (page) => (page.lines ??= [...page.element.querySelectorAll("[data-line]")]);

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

  // The browser would join and reorder these words by rules of its own, so each is put in its place.
  function setApart(pieces, edges) {
    let pen = 0;
    return pieces.map((piece, n) => {
      if (n % 2) return stretched(piece, 0);
      const natural = ruler.measureText(piece).width || 1;
      const span = Object.assign(document.createElement("span"), { className: "word", dir: "auto", textContent: piece });
      span.style.width = `${natural}px`;
      span.style.transform = `translateX(${edges[n] - pen}px) scaleX(${(edges[n + 1] - edges[n]) / natural})`;
      pen += natural;
      return span;
    });
  }

  function placeLine(line) {
    const [x, y, angle, size, ...points] = numbers(line.dataset.line);
    const scale = Math.max(size, 0.1) / SIZE;
    const edges = points.map((edge) => edge / scale);
    const content = line.textContent;
    const pieces = content.split(/([ \t])/);
    let stretch = 1;
    if (pieces.length !== edges.length - 1) {
      stretch = edges.reduce((a, b) => Math.max(a, b)) / (ruler.measureText(content).width || 1);
    } else if (edges[0] || REORDERED.test(content)) {
      line.replaceChildren(...setApart(pieces, edges));
    } else {
      line.replaceChildren(...pieces.map((piece, n) => stretched(piece, edges[n + 1] - edges[n])));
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

  return { lines, place };
})();
