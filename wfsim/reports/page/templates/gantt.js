"use strict";
// Names reach the page only through textContent and fillText, so they stay text.
const BOTTOM = 24, FONT = "12px system-ui, sans-serif";
const tip = document.getElementById("tip");
const short = (seconds) => String(Number(seconds.toPrecision(7)));

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

// A tile of the hatch that Matplotlib names by this character.
function tile(hatch) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const ink = canvas.getContext("2d");
  const strokes = { "/": [[0, 6, 6, 0]], "\\": [[0, 0, 6, 6]], "|": [[3, 0, 3, 6]], "-": [[0, 3, 6, 3]], ".": [[2, 3, 4, 3]] };
  ink.strokeStyle = "#0008";
  for (const [x, y, toX, toY] of strokes[hatch] ?? [...strokes["/"], ...strokes["\\"]]) {
    ink.moveTo(x, y);
    ink.lineTo(toX, toY);
  }
  ink.stroke();
  return canvas;
}

class Gantt {
  constructor(root) {
    this.root = root;
    this.charts = JSON.parse(root.querySelector("script").textContent);
    this.canvas = root.querySelector("canvas");
    const controls = root.querySelector(".controls");
    this.tabs = this.charts.map((chart, index) => {
      const tab = add(controls, "button", chart.name);
      tab.onclick = () => this.select(index);
      return tab;
    });
    add(controls, "button", "Zoom in").onclick = () => this.zoom(0.5, (this.from + this.to) / 2);
    add(controls, "button", "Zoom out").onclick = () => this.zoom(2, (this.from + this.to) / 2);
    this.canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 0.8 : 1.25, this.timeAt(event.offsetX));
    };
    this.canvas.ondblclick = () => this.view(0, this.chart.end);
    this.canvas.onpointerdown = (event) => (this.grabbed = this.timeAt(event.offsetX));
    this.canvas.onpointermove = (event) => (event.buttons ? this.pan(event) : this.hover(event));
    this.canvas.onpointerleave = () => (tip.hidden = true);
    // A chart in a folded case has no width until the case is opened.
    new ResizeObserver(() => this.draw()).observe(controls);
    this.select(0);
  }

  select(index) {
    this.chart = this.charts[index];
    this.tabs.forEach((tab, other) => tab.setAttribute("aria-pressed", other === index));
    this.root.querySelector(".title").textContent = this.chart.title;
    const legend = this.root.querySelector(".legend");
    legend.replaceChildren();
    for (const [name, colour, hatch] of this.chart.styles) {
      const entry = add(legend, "span");
      const swatch = add(entry, "i");
      swatch.style.backgroundColor = colour;
      if (hatch) swatch.style.backgroundImage = `url(${tile(hatch).toDataURL()})`;
      entry.append(name);
    }
    for (const [name, , colour, dashes] of this.chart.marks) {
      const entry = add(legend, "span");
      add(entry, "i").style.cssText = `width: 0; border: 0; border-left: 2px ${dashes[0] > 1 ? "dashed" : "dotted"} ${colour}`;
      entry.append(name);
    }
    const pen = this.canvas.getContext("2d");
    pen.font = FONT;
    const widest = (names) => names.reduce((most, name) => Math.max(most, pen.measureText(name).width), 0);
    this.left = 12 + Math.min(100, widest(this.chart.lanes));
    this.right = 16 + widest(Object.values(this.chart.notes));
    this.laneHeight = Math.min(34, Math.max(16, 500 / this.chart.lanes.length), 8000 / this.chart.lanes.length);
    this.view(0, this.chart.end);
  }

  get scale() { return (this.canvas.clientWidth - this.left - this.right) / (this.to - this.from); }
  timeAt(x) { return this.from + (x - this.left) / this.scale; }

  zoom(factor, around) {
    const span = Math.max((this.to - this.from) * factor, this.chart.end * 1e-7);
    this.view(around - ((around - this.from) * span) / (this.to - this.from), span);
  }

  pan(event) {
    if (this.grabbed !== undefined) this.view(this.from + this.grabbed - this.timeAt(event.offsetX), this.to - this.from);
  }

  view(from, span) {
    span = Math.min(span, this.chart.end);
    this.from = Math.max(0, Math.min(from, this.chart.end - span));
    this.to = this.from + span;
    this.canvas.dataset.span = span;
    tip.hidden = true;
    this.draw();
  }

  hover(event) {
    const time = this.timeAt(event.offsetX), slack = 1 / this.scale;
    const row = Math.floor(event.offsetY / this.laneHeight);
    const bar = this.chart.bars.findLast(([, lane, start, finish]) => lane === row && start - slack <= time && time <= finish + slack);
    tip.hidden = !bar || event.offsetX < this.left;
    if (tip.hidden) return;
    const [style, lane, start, finish, name, critical] = bar;
    tip.textContent = [
      name,
      `${this.chart.styles[style][0]} on ${this.chart.lanes[lane]}`,
      `${short(start)} to ${short(finish)} s (${short(finish - start)} s)`,
      critical ? "on the critical path" : "",
    ].filter(Boolean).join("\n");
    tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight)}px`;
  }

  draw() {
    const { canvas, chart, laneHeight } = this;
    const width = canvas.clientWidth, height = chart.lanes.length * laneHeight;
    if (width <= this.left + this.right) return;
    canvas.style.height = `${height + BOTTOM}px`;
    canvas.width = width * devicePixelRatio;
    canvas.height = (height + BOTTOM) * devicePixelRatio;
    const pen = canvas.getContext("2d"), scale = this.scale;
    const x = (time) => this.left + (Math.min(Math.max(time, this.from), this.to) - this.from) * scale;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = FONT;
    pen.textBaseline = "middle";
    this.drawAxes(pen, x, height);
    const fills = chart.styles.map(([, colour, hatch]) => (hatch ? [colour, pen.createPattern(tile(hatch), "repeat")] : [colour]));
    for (const [style, lane, start, finish, name, critical] of chart.bars) {
      if (finish < this.from || start > this.to) continue;
      const left = x(start), length = x(finish) - left, top = (lane + 0.1) * laneHeight;
      for (const fill of fills[style]) {
        pen.fillStyle = fill;
        pen.fillRect(left, top, Math.max(length - (length > 3 ? 1 : 0), 0.6), laneHeight * 0.72);
      }
      pen.fillStyle = "black";
      if (critical) pen.fillRect(left, top + laneHeight * 0.74, Math.max(length, 0.6), laneHeight * 0.1);
      if (style >= chart.effects && laneHeight >= 16 && length > 14 && pen.measureText(name).width < length - 6) {
        pen.fillStyle = chart.styles[style][3];
        pen.fillText(name, left + length / 2, top + laneHeight * 0.38);
      }
    }
    for (const [, time, colour, dashes] of chart.marks) {
      if (time < this.from || time > this.to) continue;
      pen.beginPath();
      pen.strokeStyle = colour;
      pen.setLineDash(dashes.map((length) => 1.5 * length));
      pen.moveTo(x(time), 0);
      pen.lineTo(x(time), height);
      pen.stroke();
    }
  }

  drawAxes(pen, x, height) {
    pen.textAlign = "right";
    this.chart.lanes.forEach((name, lane) => {
      if (lane % Math.ceil(14 / this.laneHeight) !== 0) return;
      const middle = (lane + 0.5) * this.laneHeight;
      pen.fillText(name, this.left - 8, middle, this.left - 10);
      pen.fillText(this.chart.notes[lane] ?? "", this.canvas.clientWidth - 2, middle);
    });
    pen.textAlign = "center";
    const wanted = 90 / this.scale, power = 10 ** Math.floor(Math.log10(wanted));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= wanted);
    for (let tick = Math.ceil(this.from / step); tick * step <= this.to; tick++) {
      pen.fillStyle = "#ddd";
      pen.fillRect(x(tick * step), 0, 1, height + 3);
      pen.fillStyle = "#444";
      pen.fillText(`${Number((tick * step).toPrecision(10))} s`, x(tick * step), height + 13);
    }
  }
}

document.querySelectorAll(".gantt").forEach((root) => new Gantt(root));
