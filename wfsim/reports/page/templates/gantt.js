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
    const memory = this.chart.memory.length ? [["memory in use", this.chart.memory_colours[1]]] : [];
    for (const [name, colour, hatch] of [...this.chart.styles, ...memory]) {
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
  y(position) { return (position + 0.5) * this.laneHeight; }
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
    const row = event.offsetY / this.laneHeight - 0.5;
    const at = (margin) => this.chart.bars.findLast(([, top, start, finish, , , height]) =>
      top - margin <= row && row <= top + height + margin && start - slack <= time && time <= finish + slack);
    const bar = at(0) ?? at(0.14);
    tip.hidden = !bar || event.offsetX < this.left;
    if (tip.hidden) return;
    const [style, , start, finish, name, critical, , place] = bar;
    tip.textContent = [
      name,
      `${this.chart.styles[style][0]} on ${place || this.chart.lanes[Math.round(row)]}`,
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
    this.drawMemory(pen, x);
    for (const [style, position, start, finish, name, critical, lanes] of chart.bars) {
      if (finish < this.from || start > this.to) continue;
      const left = x(start), length = x(finish) - left, top = this.y(position), tall = lanes * laneHeight;
      const least = chart.instants.includes(style) ? 2 : 0.6;
      for (const fill of fills[style]) {
        pen.fillStyle = fill;
        pen.fillRect(left, top, Math.max(length - (length > 3 ? 1 : 0), least), tall - (tall > 3 ? 1 : 0));
      }
      pen.fillStyle = "black";
      const line = Math.min(laneHeight * 0.1, tall / 3);
      if (critical) pen.fillRect(left, top + tall - line, Math.max(length, 0.6), line);
      if (style >= chart.effects && tall >= 11.5 && length > 14 && pen.measureText(name).width < length - 6) {
        pen.fillStyle = chart.styles[style][3];
        pen.fillText(name, left + length / 2, top + tall / 2);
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

  drawMemory(pen, x) {
    for (const [top, bottom, outline] of this.chart.memory) {
      pen.fillStyle = this.chart.memory_colours[0];
      pen.fillRect(this.left, this.y(top), x(this.to) - this.left, this.y(bottom) - this.y(top));
      pen.fillStyle = this.chart.memory_colours[1];
      pen.beginPath();
      for (const [time, level] of outline) pen.lineTo(x(time), this.y(level));
      pen.fill();
    }
  }

  drawAxes(pen, x, height) {
    pen.textAlign = "right";
    let named = -Infinity;
    this.chart.lanes.forEach((name, lane) => {
      if (!name || (lane - named) * this.laneHeight < 14) return;
      const middle = this.y((named = lane));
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
