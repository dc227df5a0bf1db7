// Bundles the site into `built/`. `hourglass site` runs this.
//
//     node build.js MODULE [--lessons]

import { createHash } from "node:crypto";
import fs from "node:fs";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const [modulePath, flag] = process.argv.slice(2);

/**
 * Writes a file, and gives an address for it that changes with its content. A browser may then keep it for ever.
 * @param {string} name @param {Uint8Array | string} content
 */
function publish(name, content) {
  fs.writeFileSync(`built/${name}`, content);
  return `${name}?${createHash("sha256").update(content).digest("hex").slice(0, 12)}`;
}

/** @param {string} entry @param {"esm" | "iife"} format */
function bundle(entry, format) {
  return buildSync({ entryPoints: [entry], bundle: true, minify: true, format, target: "es2022", write: false }).outputFiles[0].text;
}

// Each library that is bundled, with its licence.
function licences() {
  const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  const bundled = Object.keys(packages).filter((path) => path && !path.includes("esbuild") && fs.existsSync(`${path}/LICENSE`));
  return bundled.map((path) => `${path.replace("node_modules/", "")}\n\n${fs.readFileSync(`${path}/LICENSE`, "utf8")}`).join("\n\n");
}

fs.rmSync("built", { recursive: true, force: true });
fs.mkdirSync("built");
const compiler = publish("compiler.wasm.gz", gzipSync(fs.readFileSync(modulePath), { level: 9 }));
const worker = publish("worker.js", bundle("worker.js", "iife"));
const script = publish("playground.js", bundle("main.js", "esm"));
publish("licences.txt", licences());

const style = ["../page.css", "../live.css"].map((path) => fs.readFileSync(path, "utf8")).join("\n");
const addresses = `data-compiler="${compiler}" data-worker="${worker}"${flag === "--lessons" ? " data-lessons" : ""}`;
publish("index.html", fs.readFileSync("../page.html", "utf8")
  .replace("script-src 'unsafe-inline';", "script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self';")
  .replace("<title>", `<meta name="generator" content="Hourglass">\n<link rel="preload" href="${compiler}" as="fetch" crossorigin>\n<title>`)
  .replace("/* STYLE */", () => style)
  .replace('"DATA"', "{}")
  .replace(/<noscript>.*/, '<p id="unserved" class="prose">This page needs JavaScript, and must come from a web server and not from a file.</p>')
  .replace(/<script type="module">[^]*<\/script>/, `<script id="site" type="module" src="${script}" ${addresses}></script>`));
