// The field over time, and the partition.

/** From dark blue through green to yellow, rising evenly in lightness. */
const RAMP = [[45, 20, 90], [50, 95, 145], [30, 155, 135], [120, 205, 85], [250, 232, 60]];

function shade(fraction) {
  const place = Math.max(0, Math.min(1, fraction || 0)) * (RAMP.length - 1);
  const k = Math.min(RAMP.length - 2, Math.floor(place));
  return RAMP[k].map((low, channel) => low + (place - k) * (RAMP[k + 1][channel] - low));
}

/** Creates the canvas of a view, and decodes the view's run-length map from pixels to cells. */
function picture(parent, view) {
  const [width, height] = view.size;
  const cells = new Int32Array(width * height);
  for (let k = 0, at = 0; k < view.runs.length; at += view.runs[k + 1], k += 2) {
    cells.fill(view.runs[k], at, at + view.runs[k + 1]);
  }
  const figure = add(parent, "figure");
  const canvas = add(figure, "canvas", "", { width, height, className: "picture" });
  const isSlice = view.axes.length === 3;
  const zoom = Math.min((isSlice ? 510 : 1000) / width, (isSlice ? 380 : 520) / height);
  Object.assign(canvas.style, { width: `${zoom * width}px`, height: height === 1 ? "40px" : "auto" });
  const spans = view.axes.slice(0, 2).map((axis, k) => `${axis} from ${brief(view.from[k])} to ${brief(view.to[k])} m`);
  const stretch = (view.to[0] - view.from[0]) / width / ((view.to[1] - view.from[1]) / height);
  const caption = (isSlice ? `At ${view.axes[2]} = ${brief(view.from[2], 3)} m: ` : "") + spans.join(", ")
    + (height > 1 && Math.abs(Math.log(stretch)) > 0.05 ? "; not to scale" : "");
  add(figure, "figcaption", caption);
  const cellAt = (x, y) => cells[(height - 1 - y) * width + x];
  return {
    view, cells, canvas,
    under: event => cellAt(Math.floor(event.offsetX / canvas.clientWidth * width), Math.floor(event.offsetY / canvas.clientHeight * height)),
    paint(colours) {
      const image = new ImageData(width, height);
      for (let pixel = 0; pixel < cells.length; pixel++) {
        const cell = cellAt(pixel % width, Math.floor(pixel / width));
        if (cell >= 0) {
          image.data.set(colours[cell], 4 * pixel);
          image.data[4 * pixel + 3] = 255;
        }
      }
      canvas.getContext("2d").putImageData(image, 0, 0);
    },
  };
}

function showField({ views, frames, snapshots }) {
  const controls = add("field", "div", "", { className: "controls" });
  const choice = add(add(controls, "label", "Show"), "select");
  frames[0].fields.forEach(field => add(choice, "option", field.name));
  const clock = add(controls, "label", "Time");
  const slider = add(clock, "input", "", { type: "range", max: frames.length - 1 });
  slider.value = frames.length - 1;
  const now = add(clock, "output");
  const own = add(add(controls, "label", "Colours by this time alone"), "input", "", { type: "checkbox" });
  const scale = add("field", "div", "", { className: "scale" });
  const [low, bar, high, pointed] = ["span", "div", "span", "output"].map(tag => add(scale, tag));
  bar.style.background = `linear-gradient(to right, ${RAMP.map(rgb => `rgb(${rgb})`)})`;
  const pictures = views.map(view => picture("field", view));
  const [line] = views.filter(view => view.axes.length === 1);
  const xs = line && Array.from(pictures[0].cells, (_, k) => line.from[0] + (k + 0.5) / line.size[0] * (line.to[0] - line.from[0]));
  const profile = line && chart("field", "Profile", `${line.axes[0]}, m`, xs, [["value", xs]]);
  if (frames.length < snapshots) add("field", "p", `${frames.length} of the ${snapshots} snapshots.`, { className: "quiet" });

  function draw() {
    const series = frames.map(frame => frame.fields[choice.selectedIndex]);
    const field = series[slider.value];
    const range = own.checked ? [field] : series;
    const least = Math.min(...range.map(each => each.least));
    const most = Math.max(...range.map(each => each.most));
    const values = Array.from(atob(field.levels), level => field.least + level.charCodeAt(0) / 255 * (field.most - field.least));
    const digits = 3 + Math.max(0, Math.min(9, Math.ceil(Math.log10(Math.abs(most) / (most - least || Infinity)))));
    const text = value => brief(value, digits) + (field.unit === "1" || !field.unit ? "" : ` ${field.unit}`);
    now.textContent = timeText(frames[slider.value].time);
    low.textContent = text(least);
    high.textContent = text(most);
    for (const each of pictures) {
      const shown = values.slice(each.view.first, each.view.first + each.view.ranks.length);
      each.paint(shown.map(value => shade((value - least) / (most - least))));
      each.canvas.onmousemove = event => (pointed.textContent = each.under(event) >= 0 ? `(here about ${text(shown[each.under(event)])})` : "");
    }
    profile?.setData([xs, Array.from(pictures[0].cells, cell => values[cell] ?? null)]);
  }
  controls.oninput = draw;
  draw();
}

function showPartition(views) {
  const { min, mean, max } = summary.faces_per_rank;
  add("partition", "p", summary.ranks === 1 ? `One rank has all ${max} faces.`
    : `Each colour is a rank. They have ${min} to ${max} faces; the most is ${brief(max / mean, 3)} times the mean.`);
  const pen = document.createElement("canvas").getContext("2d");
  const rgb = rank => {
    pen.fillStyle = colour(rank);
    return pen.fillStyle.match(/\w\w/g).map(pair => parseInt(pair, 16));
  };
  for (const view of summary.ranks > 1 ? views : []) {
    picture("partition", view).paint(view.ranks.map(rgb));
  }
}

if (data.pictures.frames.length > 0) {
  showField(data.pictures);
} else {
  add("field", "p", "There is no snapshot to show.");
}
showPartition(data.pictures.views ?? []);
