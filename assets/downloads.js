// Turns what components/export.py sends into a file. Plotly draws pictures in the browser.
(() => {
  const FONT_URL = new URL("fonts/inter-latin.woff2", document.currentScript.src);
  const PNG_SCALE = 2;

  const asDataUrl = (blob) =>
    new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.readAsDataURL(blob);
    });

  // The zoom, and which lines the analyst has switched on or off in the legend.
  function matchScreen({ data, layout }, chart) {
    const plot = document.querySelector(`[data-chart="${chart}"] .js-plotly-plot`);
    const shown = plot?.layout ?? {};
    data.forEach((trace, i) => {
      if ((plot?.data[i] ?? trace).visible === "legendonly") trace.visible = false;
      else delete trace.visible;
    });
    for (const [name, axis] of Object.entries(shown)) {
      if (/^[xy]axis\d*$/.test(name) && layout[name] && axis.range && !axis.autorange) {
        layout[name].range = [...axis.range];
      }
    }
  }

  // A picture cannot reach the page's font, so it carries its own copy.
  async function drawSvg({ data, layout }) {
    const size = { width: layout.width, height: layout.height };
    const svg = await Plotly.toImage({ data, layout }, { format: "svg", imageDataOnly: true, ...size });
    const font = await asDataUrl(await (await fetch(FONT_URL)).blob());
    const face = `@font-face{font-family:Inter;font-weight:100 900;src:url(${font})}`;
    const text = svg.replace(/<svg[^>]*>/, (tag) => `${tag}<style>${face}</style>`);
    return new Blob([text], { type: "image/svg+xml" });
  }

  async function drawPng(figure) {
    const image = new Image();
    image.src = await asDataUrl(await drawSvg(figure));
    await image.decode();
    const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob({ type: "image/png" });
  }

  async function makeFile({ format, content, chart }) {
    if (format === "csv") return new Blob([content], { type: "text/csv" });
    const figure = structuredClone(content);
    matchScreen(figure, chart);
    return format === "svg" ? drawSvg(figure) : drawPng(figure);
  }

  Object.assign(((window.dash_clientside ??= {}).stressboard ??= {}), {
    async save(download) {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(await makeFile(download));
      link.download = download.name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    },
  });
})();
