// Dash applies replies in the order in which they arrive. A slow one could then land on top of a
// newer one, and leave a chart that does not match its controls. Such a reply is dropped here.
(() => {
  const send = window.fetch;
  const newest = new Map();
  let sent = 0;

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    const [callback, order] = [JSON.parse(options.body).output, ++sent];
    const reply = await send(url, options);
    if (reply.status === 401) location.reload(); // reloading leads to the sign-in page
    await reply.clone().arrayBuffer(); // it has arrived only once it is whole
    if (order < newest.get(callback)) return new Response(null, { status: 204 });
    if (reply.status === 200) newest.set(callback, order);
    return reply;
  };
})();
