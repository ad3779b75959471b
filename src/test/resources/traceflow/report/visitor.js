// Uses the page as a reader would, and leaves what it saw in the title.
const slider = document.querySelector("input[type=range]");
const canvas = document.querySelector("#field canvas");

/** The green of the picture's middle column, at the bottom and at the top. */
function greens() {
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", { willReadFrequently: true });
  copy.drawImage(canvas, 0, 0);
  return [canvas.height - 1, 0].map(row => copy.getImageData(canvas.width / 2, row, 1, 1).data[1]);
}

const last = greens();
slider.value = 0;
slider.dispatchEvent(new Event("input", { bubbles: true }));
const texts = selector => Array.from(document.querySelectorAll(selector), element => element.textContent);
const colours = Array.from(document.querySelectorAll("#partition canvas"),
  each => Array.from(new Uint32Array(each.getContext("2d").getImageData(0, 0, each.width, each.height).data.buffer)));
document.title = "seen:" + encodeURIComponent(JSON.stringify({
  last,
  first: greens(),
  status: texts("#status")[0],
  time: texts("#field output")[0],
  charts: texts(".u-title"),
  labels: texts(".u-label"),
  stages: texts("#timers td:first-child"),
  slices: document.querySelectorAll("#field canvas.picture").length,
  rankColours: new Set(colours.flat()).size,
  images: document.images.length,
  requests: performance.getEntriesByType("resource").length,
}));
