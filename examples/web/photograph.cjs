// @ts-check
// Serves a folder on loopback, opens it in Chromium with one graphics API, and saves its canvas.
// Usage: node photograph.cjs FOLDER webgpu|webgl2 QUERY PICTURE.png

const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { chromium } = require("playwright-core");

const [folder, api, query, picture] = process.argv.slice(2);

/** @type {Record<string, string>} */
const TYPES = { "index.html": "text/html", "particles.js": "text/javascript", "particles_bg.wasm": "application/wasm" };
/** @type {string[]} */
const SOFTWARE_GPU = [
  "--enable-unsafe-webgpu", "--enable-unsafe-swiftshader", "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader", "--enable-features=Vulkan", "--use-vulkan=swiftshader",
];

/** @returns {string | undefined} */
function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((at) => path.join(at, name)));
  return process.env.CHROMIUM ?? candidates.find((candidate) => fs.existsSync(candidate));
}

/** @type {http.RequestListener} */
function serve(request, response) {
  const name = (request.url ?? "").split("?")[0].slice(1) || "index.html";
  if (!Object.hasOwn(TYPES, name)) return void response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[name] }).end(fs.readFileSync(path.join(folder, name)));
}

/** @param {number} port @returns {Promise<void>} */
async function photograph(port) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: SOFTWARE_GPU });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(180_000);
    const failure = new Promise((_, reject) => {
      page.on("pageerror", reject);
      // WebGPU reports validation errors as warnings.
      page.on("console", (message) => /error|invalid/i.test(`${message.type()} ${message.text()}`) && reject(new Error(message.text())));
    });
    if (api === "webgl2") await page.addInitScript("delete Navigator.prototype.gpu");
    const drawn = async () => {
      const ready = page.waitForEvent("console", (message) => message.text().startsWith("drew"));
      await page.goto(`http://127.0.0.1:${port}/?${query}`);
      const backend = (await ready).text();
      if (backend.endsWith("webgpu") !== (api === "webgpu")) throw new Error(`wanted ${api}, but it ${backend}`);
      await page.locator("canvas").screenshot({ path: picture });
    };
    await Promise.race([drawn(), failure]);
  } finally {
    await browser.close();
  }
}

const server = http.createServer(serve).listen(0, "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  photograph(port).finally(() => server.close());
});
