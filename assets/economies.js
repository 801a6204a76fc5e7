// The Economies page: following a row of the heat map, and filling the pickers of the roles.
Object.assign(((window.dash_clientside ??= {}).stressboard ??= {}), {
  openRow(click, addresses) {
    const address = addresses[click?.points[0].y];
    if (address) location.assign(address);
  },

  // The stored series are sent once, and not with each of the fourteen pickers.
  offerSeries: (choices) => dash_clientside.callback_context.outputs_list.map(() => choices),

  goTo: (address) => void (address && location.assign(address)),
});
