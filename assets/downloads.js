// Saves what components/reports/single_chart.py prepares as a file. Plotly draws the pictures here.
(() => {
  const FONT_URL = new URL("fonts/inter-latin.woff2", document.currentScript.src);
  const PNG_SCALE = 2;

  const asDataUrl = (blob) =>
    new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.readAsDataURL(blob);
    });

  // Reads the zoom, and which lines the analyst has switched on or off in the legend.
  function onScreen(chart) {
    const plot = document.querySelector(`[data-chart="${chart}"] .js-plotly-plot`);
    const zoomed = Object.entries(plot?.layout ?? {}).filter(
      ([name, axis]) => /^[xy]axis\d*$/.test(name) && axis.range && !axis.autorange,
    );
    return {
      visible: plot?.data?.map(({ visible }) => (visible ?? true) === true),
      ranges: Object.fromEntries(zoomed.map(([name, { range }]) => [name, [...range]])),
    };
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

  async function makeFile({ format, content }) {
    if (format === "csv") return new Blob([content], { type: "text/csv" });
    if (format === "binary") return new Blob([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))]);
    return (format === "svg" ? drawSvg : drawPng)(structuredClone(content));
  }

  Object.assign(((window.dash_clientside ??= {}).stressboard ??= {}), {
    askForExport() {
      const { triggered, triggered_id: asked } = dash_clientside.callback_context;
      if (triggered.length !== 1 || !triggered[0].value) throw dash_clientside.PreventUpdate;
      const briefing = dash_clientside.stressboard.briefing();
      return [{ ...asked, ...onScreen(asked.export), briefing, time: Date.now() }];
    },

    sayWriting() {
      const { triggered } = dash_clientside.callback_context;
      if (triggered.length !== 1 || !triggered[0].value) return;
      const props = { className: "toast toast-waiting", children: "Writing the briefing…" };
      const children = { namespace: "dash_html_components", type: "Div", props };
      dash_clientside.set_props("toast", { children });
    },

    async drawThumbnail({ data, layout }) {
      while (!window.Plotly) await new Promise((resolve) => setTimeout(resolve, 50));
      return asDataUrl(await drawSvg(structuredClone({ data, layout: { ...layout, width: 720 } })));
    },

    async save(download) {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(await makeFile(download));
      link.download = download.name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    },
  });
})();
