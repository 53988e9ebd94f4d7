// Lays the unseen text and links exactly over the drawing.

const text = (() => {
  // As in pages.css. Text is set at one size and scaled, since browsers round and limit font sizes.
  const SIZE = 40;
  const BASELINE = 38;
  const SPACING_STEP = 0.5;
  const REORDERED = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${SIZE}px sans-serif`;
  ruler.fontKerning = "none";
  const graphemes = new Intl.Segmenter();

  const widthOf = (string) => ruler.measureText(string).width;
  const numbers = (list) => list.split(" ").map(Number);
  const lines = (page) => (page.lines ??= [...page.element.querySelectorAll("[data-line]")]);

  const spanOf = (piece) => Object.assign(document.createElement("span"), { textContent: piece });

  function gap(piece, width) {
    const span = spanOf(piece);
    const missing = width - (piece === "\t" ? 0 : widthOf(piece));
    span.style[missing > 0 ? "paddingRight" : "marginRight"] = `${missing}px`;
    return span;
  }

  // A browser makes a font for each value of letter-spacing, so the values are few, and the gap
  // after a word makes up for the rest.
  function stretched(pieces, edges) {
    let pen = 0;
    return pieces.map((piece, n) => {
      if (n % 2) return gap(piece, edges[n + 1] - pen);
      const [span, natural] = [spanOf(piece), widthOf(piece)];
      const count = /^[ -~]*$/.test(piece) ? piece.length : [...graphemes.segment(piece)].length;
      const spacing = Math.round((edges[n + 1] - edges[n] - natural) / (count || 1) / SPACING_STEP) * SPACING_STEP;
      if (spacing) span.style.letterSpacing = `${spacing}px`;
      pen = edges[n] + natural + spacing * count;
      return span;
    });
  }

  // The browser would join and reorder these words by rules of its own, so each is put in its place.
  function setApart(pieces, edges) {
    let pen = 0;
    return pieces.map((piece, n) => {
      if (n % 2) return gap(piece, 0);
      const natural = widthOf(piece) || 1;
      const span = Object.assign(spanOf(piece), { className: "word", dir: "auto" });
      span.style.width = `${natural}px`;
      span.style.transform = `translateX(${edges[n] - pen}px) scaleX(${(edges[n + 1] - edges[n]) / natural})`;
      pen += natural;
      return span;
    });
  }

  function placeLine(line, place) {
    const [x, y, angle, size, ...points] = numbers(place);
    const scale = Math.max(size, 0.1) / SIZE;
    const edges = points.map((edge) => edge / scale);
    const content = line.textContent;
    const pieces = content.split(/([ \t])/);
    let stretch = 1;
    if (pieces.length !== edges.length - 1) {
      stretch = edges.reduce((a, b) => Math.max(a, b)) / (widthOf(content) || 1);
    } else if (edges[0] || REORDERED.test(content)) {
      line.replaceChildren(...setApart(pieces, edges));
    } else {
      line.replaceChildren(...stretched(pieces, edges));
    }
    line.style.transform =
      `translate(${x}px, ${y}px) rotate(${angle}deg) scale(${scale * stretch}, ${scale}) translateY(${-BASELINE}px)`;
  }

  function place(page) {
    if (page.isPlaced) return;
    page.isPlaced = true;
    const places = artwork.linePlaces(page);
    lines(page).forEach((line, n) => placeLine(line, places[n]));
    for (const link of page.element.querySelectorAll("[data-box]")) {
      const [left, top, width, height] = numbers(link.dataset.box).map((value) => `${value}px`);
      Object.assign(link.style, { left, top, width, height });
    }
  }

  return { lines, place };
})();
