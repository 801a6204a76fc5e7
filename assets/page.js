// What only the browser knows or can do: the address bar, the theme and the room for charts.
(() => {
  const THEME_KEY = "stressboard-theme";
  const dash = (window.dash_clientside ??= {});

  const storedTheme = () =>
    localStorage.getItem(THEME_KEY) ??
    (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const columnsThatFit = () => (innerWidth < 680 ? 1 : innerWidth < 1270 ? 2 : 3);
  const screen = () => ({ theme: storedTheme(), columns: columnsThatFit() });

  // Before Dash draws anything, so that a dark page does not flash white.
  document.documentElement.dataset.mantineColorScheme = storedTheme();

  let columns = columnsThatFit();
  addEventListener("resize", () => {
    if (columns !== (columns = columnsThatFit())) dash.set_props("screen", { data: screen() });
  });

  let query = location.search;
  addEventListener("popstate", () => location.search !== query && location.reload());

  addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(".controls .mantine-TextInput-input")) {
      document.getElementById("estimate").focus();
      setTimeout(() => document.getElementById("estimate").click());
    }
  });

  Object.assign((dash.stressboard ??= {}), {
    arrive: () => [
      { path: location.pathname, query: location.search, screen: screen() },
      storedTheme(),
    ],

    switchTheme(_clicks, current) {
      localStorage.setItem(THEME_KEY, current === "dark" ? "light" : "dark");
      return [storedTheme(), screen()];
    },

    // The address names the run, so that a reload or a colleague sees the same one.
    writeAddress({ model, shown, pending }, preset) {
      document.title = `${document.querySelector("h1")?.textContent ?? ""} · Stressboard`;
      const run = pending ?? shown;
      if (!run) return query;
      const before = new URLSearchParams(location.search).get("run");
      const previous = pending && shown ? { previous: shown } : {};
      query = `?${new URLSearchParams({ run, preset, ...previous })}`;
      history[before && before !== run ? "pushState" : "replaceState"](null, "", model + query);
      return query;
    },

    // Each update redraws a control, so only those that differ are sent.
    markFields({ errors, changed, counts }) {
      const wanted = [
        ({ setting }) => errors[setting] ?? "",
        ({ field }) => (changed.includes(field) ? "field changed" : "field"),
        ({ changes }) => (counts[changes] ? `${counts[changes]} changed` : ""),
      ];
      return dash.callback_context.states_list.map((items, i) =>
        items.map(({ id, value }) =>
          wanted[i](id) === (value ?? "") ? dash.no_update : wanted[i](id),
        ),
      );
    },

    drawAttention({ setting }) {
      const selector = `[data-setting="${setting}"]`;
      setTimeout(() => {
        document.querySelector(selector).scrollIntoView({ block: "center" });
        document.querySelector(`${selector} .mantine-TextInput-input`)?.focus();
      }, 100);
    },
  });
})();
