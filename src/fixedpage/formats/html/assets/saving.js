// "Save as PDF". `fixedpage view` stores the PDF in the file. The page of `fixedpage serve` has
// the viewer in a frame, and says that it will make one when asked.

const saving = (() => {
  const button = byId("save-pdf");
  let address = null;

  function save() {
    const stored = byId("stored-pdf");
    if (!stored) return parent.postMessage("save-pdf", "*");
    address ??= URL.createObjectURL(new Blob([artwork.bytesOf(stored)], { type: "application/pdf" }));
    Object.assign(document.createElement("a"), { href: address, download: stored.dataset.name }).click();
  }

  document.addEventListener("DOMContentLoaded", () => (button.hidden &&= !byId("stored-pdf")));
  addEventListener("message", ({ source, data }) => (button.hidden &&= !(source === parent && data === "offer-pdf")));

  // A file that is dropped on the frame is meant for the page around it.
  addEventListener("dragover", (event) => parent !== window && !button.hidden && event.preventDefault());
  addEventListener("drop", (event) => {
    if (parent === window || button.hidden || !event.dataTransfer.files.length) return;
    event.preventDefault();
    parent.postMessage({ dropped: [...event.dataTransfer.files] }, "*");
  });

  return { save, isOffered: () => !button.hidden };
})();
