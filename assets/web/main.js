/** Unpack the script and the data that evacsim/export/web wrote into the page, and start. */

/** The text that an element holds deflated, in base64. @param {string} id */
function unpacked(id) {
  const packed = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(packed.length).map((_, i) => packed.charCodeAt(i));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

Promise.all([unpacked("code"), unpacked("data")]).then(async ([code, data]) => {
  document.body.append(Object.assign(document.createElement("script"), { textContent: code }));
  const page = /** @type {any} */ (window);
  page.app = await page.evacsim.start(JSON.parse(data), document.querySelector("main")); // for the console
});
