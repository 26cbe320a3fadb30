import { chartFiles } from "@nandlab/report/html";
import { expect, test } from "vitest";

const FIGURE = {
  title: "Time by size",
  kind: "line",
  x: { name: "Size", unit: "bytes", values: [1024, 2048] },
  y: { name: "Time", unit: "ms" },
  series: [
    { name: "a, b", values: [1.5, null] },
    { name: "=c", values: [3, 4] },
  ],
  marks: [{ series: "a, b", x: 1536, y: 2 }],
};

async function filesOf(...figures) {
  const files = {};
  for await (const [name, text] of chartFiles(figures)) files[name] = text;
  return files;
}

test("a chart's data has a row for each point and each of the paper's values", async () => {
  expect((await filesOf(FIGURE))["time-by-size.csv"]).toBe(
    `Series,Size (bytes),Time (ms)\n"a, b",1024,1.5\n'=c,1024,3\n'=c,2048,4\n"Paper: a, b",1536,2\n`,
  );
});

test("intervals are saved after the values", async () => {
  const series = [{ name: "a", values: [3, 4], errors: [0.5, null] }];
  expect((await filesOf({ ...FIGURE, series, marks: [] }))["time-by-size.csv"]).toBe(
    "Series,Size (bytes),Time (ms),Time ci95\na,1024,3,0.5\na,2048,4,\n",
  );
});

test("names that differ only in their middles are saved whole, however long", async () => {
  const names = ["a", "b"].map((middle) => `${"x".repeat(150)}${middle}${"x".repeat(150)}`);
  const series = names.map((name) => ({ name, values: [1, 2] }));
  const files = await filesOf({
    ...FIGURE,
    kind: "bar",
    x: { name: "", values: names },
    series,
    subtitle: names[0],
    marks: [],
  });
  const text = files["time-by-size-".padEnd(100, "x").concat(".svg")].match(/[^>]+(?=<\/text>)/g).join("");
  expect(names.map((name) => text.split(name).length - 1)).toEqual([3, 2]);
});

test("percentiles are saved in the percent that their heading says", async () => {
  const x = { name: "Percentile", unit: "%", scale: "percentile", values: [] };
  const files = await filesOf({ ...FIGURE, x, marks: [], series: [{ name: "", x: [0.999], values: [7] }] });
  expect(files["time-by-size.csv"]).toBe("Series,Percentile (%),Time (ms)\nTime,99.9,7\n");
});

test("a saved chart is a column wide, with no text under 7 points, and a dash for each line", async () => {
  const svg = (await filesOf(FIGURE))["time-by-size.svg"];
  const [, points, pixels] = /^<svg width="(\d+)pt".* viewBox="0 0 (\d+)/.exec(svg).map(Number);
  expect(points / 72).toBeCloseTo(3.33, 2);
  const sizes = [...svg.matchAll(/font-size:(\d+)px/g)].map(([, size]) => (Number(size) * points) / pixels);
  expect(sizes.length).toBeGreaterThan(5);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(7);
  expect(svg).toContain('stroke-dasharray="7,3"');
  expect(svg).toContain(">Paper</text>");
});

test("charts of one name do not replace each other, and a name leads to no other folder", async () => {
  const figure = { ...FIGURE, title: "../A" };
  expect(Object.keys(await filesOf(figure, figure))).toEqual(["a.svg", "a.csv", "a-2.svg", "a-2.csv"]);
});
