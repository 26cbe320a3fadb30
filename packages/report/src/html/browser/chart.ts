import { chartOption, legendNames } from "../chart/chart-option.js";
import { init } from "../chart/library.js";
import { figureSvg } from "../chart/svg.js";
import { type Figure, MARKS_NAME } from "../figure.js";
import { figureCsv, figureFileName } from "../figure-files.js";
import { saveButtons } from "./save.js";

const PLOT_HEIGHT = 290;

/** The figure without what its legend has switched off. The other series keep their looks. */
function shownPart(figure: Figure, hidden: ReadonlySet<string>): Figure {
  const series = figure.series.map((one, style) => ({ style, ...one }));
  const marks = figure.marks?.filter((mark) => !hidden.has(mark.series ?? ""));
  return {
    ...figure,
    series: series.filter(({ name }) => !hidden.has(name)),
    marks: hidden.has(MARKS_NAME) ? [] : marks,
  };
}

/** The legend as check boxes, since the drawn one takes only a pointer. */
function keyboardLegend(
  figure: Figure,
  toggle: (name: string) => void,
): [HTMLElement, Map<string, HTMLInputElement>] {
  const legend = document.createElement("fieldset");
  legend.className = "legend";
  legend.setAttribute("aria-label", `Legend: ${figure.title}`);
  const boxes = legendNames(figure).map((name) => {
    const box = Object.assign(document.createElement("input"), {
      type: "checkbox",
      checked: true,
      ariaLabel: `Show ${name}`,
    });
    box.addEventListener("change", () => toggle(name));
    legend.appendChild(document.createElement("label")).append(box, name);
    return [name, box] as const;
  });
  return [legend, new Map(boxes)];
}

/** Draws the figure whose data the element holds, and again whenever its width or its choice of series changes. */
export function drawChart(element: HTMLElement): void {
  const figure: Figure = JSON.parse(element.querySelector("script")?.textContent ?? "");
  const holder = element.appendChild(document.createElement("div"));
  holder.className = "chart";
  holder.setAttribute("role", "img");
  holder.setAttribute("aria-label", figure.title);
  const chart = init(holder, undefined, { renderer: "svg", width: element.clientWidth, height: 1 });
  const hidden = new Set<string>();
  let width = 0;

  const draw = (): void => {
    const room = { width, plotHeight: PLOT_HEIGHT };
    const { option, height } = chartOption(shownPart(figure, hidden), room, figure);
    chart.resize({ width, height });
    chart.setOption(option, true);
    holder.querySelector("svg")?.setAttribute("viewBox", `0 0 ${width} ${height}`);
  };
  const [legend, boxes] = keyboardLegend(figure, toggle);
  function toggle(name: string): void {
    if (!hidden.delete(name)) hidden.add(name);
    for (const [own, box] of boxes) box.checked = !hidden.has(own);
    draw();
  }
  chart.on("legendselectchanged", (event) => toggle((event as { name: string }).name));

  const fit = (): void => {
    // Print scales the drawing by its viewBox instead.
    if (element.clientWidth === 0 || element.clientWidth === width || matchMedia("print").matches) return;
    width = element.clientWidth;
    draw();
  };
  fit();
  const observer = new ResizeObserver(() => {
    if (element.isConnected) return requestAnimationFrame(fit);
    observer.disconnect();
    chart.dispose();
  });
  observer.observe(element);

  const shown = (): Figure => shownPart(figure, hidden);
  const texts = { svg: () => figureSvg(shown()), csv: () => figureCsv(shown()) };
  if (boxes.size > 0) element.append(legend);
  element.append(saveButtons(figure.title, () => figureFileName(figure), texts));
}
