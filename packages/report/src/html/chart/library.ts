// The parts of ECharts that every drawing needs.
import { BarChart, CustomChart, LineChart } from "echarts/charts";
import {
  GridComponent,
  LegendPlainComponent,
  MarkPointComponent,
  TitleComponent,
  TooltipComponent,
} from "echarts/components";
import { init, setPlatformAPI, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";

use([
  BarChart,
  CustomChart,
  LineChart,
  GridComponent,
  LegendPlainComponent,
  MarkPointComponent,
  TitleComponent,
  TooltipComponent,
  SVGRenderer,
]);

/** In ems, for the widest font that is likely to stand in for Helvetica: DejaVu Sans. */
function letterWidth(letter: string): number {
  if (/[ijl.,:;' /]/.test(letter)) return 0.31;
  if (/[frt()I-]/.test(letter)) return 0.39;
  if (/[mwMW%…\p{Script=Han}]/u.test(letter)) return 0.96;
  return /[A-Z]/.test(letter) ? 0.7 : 0.62;
}

// Outside a browser no font is at hand, and a file is later shown in one that we cannot know.
if (typeof document === "undefined") {
  setPlatformAPI({
    measureText(text, font) {
      const size = Number(/([\d.]+)px/.exec(font ?? "")?.[1] ?? 12);
      return { width: size * [...text].reduce((sum, letter) => sum + letterWidth(letter), 0) };
    },
  });
}

export { init };
