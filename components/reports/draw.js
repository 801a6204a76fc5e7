// Draws a briefing's charts: live ones for the screen, and still ones that scale to paper.
(async () => {
  const figures = JSON.parse(document.getElementById("figures").textContent);
  const config = { showSendToCloud: false, displayModeBar: false, responsive: true };

  // Plotly measures text as it draws, so the font has to be there first.
  await document.fonts.load("12px Inter", "aα").catch(() => {});

  for (const [i, holder] of document.querySelectorAll(".live").entries()) {
    await Plotly.newPlot(holder, { ...figures.live[i], config });
  }

  for (const [i, holder] of document.querySelectorAll(".still").entries()) {
    const { data, layout } = figures.still[i];
    const { width, height } = layout;
    const options = { format: "svg", width, height, imageDataOnly: true };
    const text = await Plotly.toImage({ data, layout, config }, options);
    const picture = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const drawn = picture.querySelector(".cartesianlayer .trace, .cartesianlayer .hm");
    if (picture.querySelector("parsererror") || (data.length && !drawn)) {
      throw new Error(`Chart ${i + 1} was not drawn`);
    }
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    picture.removeAttribute("width");
    picture.removeAttribute("height");
    holder.replaceChildren(picture);
  }

  // pdf.py looks for this link's target in what the browser printed.
  const proof = document.createElement("a");
  proof.id = "every-chart-drawn";
  proof.href = `#${proof.id}`;
  proof.tabIndex = -1;
  proof.ariaHidden = "true";
  proof.style.cssText = "position: absolute; top: 0; left: 0; width: 1px; height: 1px";
  document.body.prepend(proof);
})();
