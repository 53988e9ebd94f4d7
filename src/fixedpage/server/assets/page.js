// The page of `fixedpage serve`. The server keeps nothing, so a file is sent anew for each conversion.
"use strict";

const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const sizeOf = (bytes) => (bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`);

const POLLING_PAUSE = 300; // milliseconds
const FORMAT_NAMES = { pdf: "PDF", xlsx: "Excel", png: "images", txt: "text" };
const HEADINGS = { error: "Not converted.", damage: "Something is missing.", warning: "Worth a check." };
const [chooser, choices, status, preview] = ["chooser", "choices", "status", "preview"].map(byId);
const [maxFiles, maxBytes] = [chooser.dataset.maxFiles, chooser.dataset.maxBytes].map(Number);

// Each has its `file`, its `row` in the list, and perhaps a `password`, its `pages` and a `viewer`.
const entries = [];
let shown = null;
let previewing = null;
let downloading = null;

// Talking to the server

// Gives the converted file and the report. An error has the keys of the server's JSON.
async function convert(batch, options, signal, onProgress) {
  const form = new FormData();
  for (const [name, value] of Object.entries(options)) form.append(name, value);
  for (const { file, password } of batch) {
    form.append("password", password ?? "");
    form.append("file", file);
  }
  const job = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const request = Object.assign(new XMLHttpRequest(), { responseType: "blob" });
  const isOver = () => request.readyState === XMLHttpRequest.DONE || signal.aborted;

  async function poll() {
    if (isOver()) return;
    const state = await fetch(`progress/${job}`).then((response) => response.json(), () => ({}));
    if (isOver()) return;
    if (state.total) {
      const file = state.files > 1 ? `File ${state.index + 1} of ${state.files}, page` : "Page";
      onProgress(`${file} ${state.done} of ${state.total}`, (state.index + state.done / state.total) / state.files);
    }
    setTimeout(poll, POLLING_PAUSE);
  }

  request.upload.onprogress = ({ loaded, total }) => onProgress("Sending…", loaded / total);
  request.upload.onload = () => {
    onProgress("Converting…");
    setTimeout(poll, POLLING_PAUSE);
  };
  signal.addEventListener("abort", () => request.abort());
  request.open("POST", `convert?job=${job}`);
  request.setRequestHeader("Accept", "multipart/form-data");
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(form);
  });
  signal.throwIfAborted();
  if (!request.status) throw { error: "The server does not answer, or the file has been moved. Is fixedpage still running?" };
  const response = new Response(request.response, { headers: { "Content-Type": request.getResponseHeader("Content-Type") } });
  if (request.status !== 200) throw await response.json().catch(() => ({ error: `The server answered ${request.status}.` }));
  const answer = await response.formData();
  return { file: answer.get("file"), report: JSON.parse(answer.get("report")) };
}

// Messages

// They speak of the command's flags, which this page does not have.
const inPlainWords = (message) =>
  message
    .replace("--ocr makes them searchable", "tick “Make searchable”")
    .replace("--ocr", "“Make searchable”")
    .replace(" in its columns, use: fixedpage text --layout", ", choose Text.")
    .replace(/ \(--[^)]*\)/g, "");

function say(text, kind = "") {
  Object.assign(status, { textContent: text, className: kind });
}

function showMessages(entry, messages) {
  const distinct = new Map(messages.map(({ kind, message }) => [inPlainWords(message), kind]));
  const items = [...distinct].map(([message, kind]) => {
    const item = Object.assign(document.createElement("li"), { className: kind });
    item.append(Object.assign(document.createElement("b"), { textContent: HEADINGS[kind] ?? "" }), " ", message);
    return item;
  });
  entry.row.querySelector(".messages").replaceChildren(...items);
}

function showRefusal(entry, { error, message, code }) {
  const needsPassword = code === "password";
  const asking = entry.password ? "That password is wrong." : "This file is locked. Enter its password.";
  showMessages(entry, [needsPassword ? { kind: "note", message: asking } : { kind: "error", message: error ?? message }]);
  entry.row.querySelector("form").hidden = !needsPassword;
  entry.row.scrollIntoView({ block: "nearest" });
}

// The list of files

function add(files) {
  const room = maxFiles - entries.length;
  const added = [...files].slice(0, room).map(newEntry);
  entries.push(...added);
  say(files.length > room ? `Only ${counted(maxFiles, "file")} can be converted at a time.` : "", "error");
  refresh();
  if (added.length) show(added[0]);
}

function newEntry(file) {
  const row = byId("row").content.firstElementChild.cloneNode(true);
  const entry = { file, row };
  row.querySelector("b").textContent = file.name;
  row.querySelector(".show").addEventListener("click", () => show(entry));
  row.querySelector(".remove").ariaLabel = `Remove ${file.name}`;
  row.querySelector(".remove").addEventListener("click", () => remove(entry));
  row.querySelector("input").ariaLabel = `Password of ${file.name}`;
  row.querySelector("form").addEventListener("submit", (event) => {
    event.preventDefault();
    entry.password = row.querySelector("input").value;
    row.querySelector(".show").focus();
    show(entry);
  });
  byId("files").append(row);
  return entry;
}

function remove(entry) {
  const index = entries.indexOf(entry);
  entries.splice(index, 1);
  entry.row.remove();
  URL.revokeObjectURL(entry.viewer);
  const next = entries[index] ?? entries.at(-1);
  if (!next) downloading?.abort();
  if (entry === shown) show(next);
  say("");
  refresh();
  (next?.row.querySelector(".show") ?? chooser).focus();
}

function refresh() {
  document.body.classList.toggle("empty", !entries.length);
  for (const entry of entries) {
    const facts = [sizeOf(entry.file.size), entry.pages && counted(entry.pages, "page")];
    entry.row.querySelector("small").textContent = facts.filter(Boolean).join(" · ");
    entry.row.querySelector(".show").ariaCurrent = entry === shown;
  }
  const format = FORMAT_NAMES[choices.elements.to.value];
  byId("download").textContent = entries.length > 1 ? `Download all as ${format} (ZIP)` : `Download ${format}`;
  byId("download").ariaDisabled = Boolean(downloading);
  byId("working").hidden = !downloading;
}

// The viewer

function showPlaceholder(text) {
  preview.querySelector("iframe")?.remove();
  Object.assign(byId("placeholder"), { textContent: text, hidden: !text });
}

async function show(entry) {
  previewing?.abort();
  const { signal } = (previewing = new AbortController());
  shown = entry;
  refresh();
  showPlaceholder(entry ? "Opening…" : "");
  if (!entry) return;
  try {
    if (!entry.viewer) await makeViewer(entry, signal);
  } catch (refusal) {
    if (signal.aborted) return;
    showRefusal(entry, refusal);
    showPlaceholder(refusal.code === "password" ? "This file is locked." : "This file cannot be shown.");
    return;
  }
  const frame = Object.assign(document.createElement("iframe"), { title: entry.file.name, src: entry.viewer });
  // The viewer is built from a stranger's document, so it does not get this page's origin.
  frame.sandbox = "allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox";
  frame.addEventListener("load", () => frame.contentWindow.postMessage("offer-pdf", "*"));
  showPlaceholder("");
  preview.append(frame);
  refresh();
}

async function makeViewer(entry, signal) {
  if (entry.file.size > maxBytes) throw { error: `It is larger than the ${sizeOf(maxBytes)} that this server takes.` };
  const { file, report } = await convert([entry], { to: "html" }, signal, showPlaceholder);
  signal.throwIfAborted();
  entry.viewer = URL.createObjectURL(new Blob([file], { type: "text/html" }));
  entry.pages = report.pages;
  entry.row.querySelector("form").hidden = true;
  showMessages(entry, report.messages);
}

// Downloading

function showProgress(text, share) {
  say(text);
  if (share === undefined) byId("progress").removeAttribute("value");
  else byId("progress").value = share;
}

// A file that is refused gets its message, and the others are converted without it.
async function convertAllThatCan(wanted, options, signal) {
  for (let batch = [...wanted]; batch.length; ) {
    try {
      const { file, report } = await convert(batch, options, signal, showProgress);
      batch.forEach((entry, index) => showMessages(entry, report.messages.filter((message) => message.index === index)));
      return { file, report, leftOut: wanted.length - batch.length };
    } catch (refusal) {
      if (refusal.index === undefined) throw refusal;
      showRefusal(batch.splice(refusal.index, 1)[0], refusal);
    }
  }
  throw { error: "Nothing could be converted. The list says why." };
}

async function download(wanted, to) {
  if (downloading) return;
  const { signal } = (downloading = new AbortController());
  showProgress("Sending…");
  refresh();
  try {
    const bytes = wanted.reduce((sum, { file }) => sum + file.size, 0);
    if (bytes > maxBytes) throw { error: `This server takes ${sizeOf(maxBytes)} at a time. Remove some files.` };
    const { file, report, leftOut } = await convertAllThatCan(wanted, { to, ocr: byId("ocr").checked }, signal);
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (leftOut) say(`${file.name} is ready, without ${counted(leftOut, "file")} that could not be converted.`, "error");
    else if (report.damaged) say(`${file.name} is ready, but a damaged part is missing.`, "damage");
    else say(`${file.name} is ready.`);
  } catch (refusal) {
    if (signal.aborted) say("Cancelled.");
    else say(inPlainWords(refusal.error ?? refusal.message), "error");
  }
  if (document.activeElement === byId("cancel")) byId("download").focus();
  downloading = null;
  refresh();
}

chooser.addEventListener("change", () => {
  add(chooser.files);
  chooser.value = "";
});
choices.addEventListener("change", refresh);
choices.addEventListener("submit", (event) => {
  event.preventDefault();
  download([...entries], choices.elements.to.value);
});
byId("cancel").addEventListener("click", () => downloading?.abort());
addEventListener("message", ({ source, data }) => {
  if (source !== preview.querySelector("iframe")?.contentWindow) return;
  if (data === "save-pdf") download([shown], "pdf");
  else if (data.dropped) add(data.dropped);
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") add(event.dataTransfer.files);
  });
}
