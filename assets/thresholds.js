// Moves the mark of the analyst's threshold, which is the last shape of its chart.
(() => {
  const SETTLE_MILLISECONDS = 700;
  const timers = {};

  // Plotly would redraw the whole chart, so the drawn mark slides at once and Plotly is told later.
  function slide(plot, index, shape) {
    const { xaxis, yaxis, shapes } = plot._fullLayout;
    const along = (axis, key) => (key in shape ? axis.l2p(shape[key]) - axis.l2p(shapes[index][key]) : 0);
    const down = along(yaxis, "yanchor" in shape ? "yanchor" : "y0");
    const mark = plot.querySelector(`.shapelayer [data-index="${index}"]`);
    for (const part of mark ? [mark, ...mark.children] : []) part.removeAttribute("clip-path");
    mark?.setAttribute("transform", `translate(${along(xaxis, "xanchor")},${down})`);
  }

  Object.assign(((window.dash_clientside ??= {}).stressboard ??= {}), {
    moveShapes(shapes) {
      for (const [chart, shape] of Object.entries(shapes)) {
        const plot = document.querySelector(`[data-chart="${chart}"] .js-plotly-plot`);
        if (!plot?._fullLayout) continue;
        const { layout } = plot;
        const index = layout.shapes.length - 1;
        slide(plot, index, shape);
        clearTimeout(timers[chart]);
        timers[chart] = setTimeout(() => {
          // Nothing is done if the server has since sent a new chart, with the mark in place.
          if (!plot.isConnected || plot.layout !== layout) return;
          // Properties are set singly, since Plotly would add a whole shape to the others.
          const moved = ["y0", "y1", "xanchor", "yanchor"].filter((key) => key in shape);
          const update = moved.map((key) => [`shapes[${index}].${key}`, shape[key]]);
          Plotly.relayout(plot, Object.fromEntries(update));
        }, SETTLE_MILLISECONDS);
      }
    },
  });
})();
