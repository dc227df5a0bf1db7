// @ts-check
// Starts `hourglass lsp`, and tells it of the files that it reads.
const { commands, extensions, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** Joos and Java share an extension. Unless the user has said which is meant, one who has tools for Java means Java. */
function javaIsJoos() {
  const setting = workspace.getConfiguration("hourglass").get("javaIsJoos");
  const hasJavaTools = ["redhat.java", "oracle.oracle-java"].some((name) => extensions.getExtension(name));
  return setting === "always" || (setting === "auto" && !hasJavaTools);
}

/** @param {import("vscode").ExtensionContext} context */
function servedFiles(context) {
  /** @type {{ id: string }[]} */
  const own = context.extension.packageJSON.contributes.languages;
  const languages = [...own.map(({ id }) => id), ...(javaIsJoos() ? ["java"] : [])];
  return languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}

/** @param {import("vscode").ExtensionContext} context */
async function restart(context) {
  await stop();
  const [command, ...args] = workspace.getConfiguration("hourglass").get("command", ["hourglass", "lsp"]);
  client = new LanguageClient("hourglass", "Hourglass", { command, args }, { documentSelector: servedFiles(context) });
  await client.start().catch(() => {
    window.showErrorMessage(`Hourglass cannot start "${command}". Put it on the PATH, or give its path in the setting hourglass.command.`);
  });
}

/** @param {import("vscode").ExtensionContext} context */
exports.activate = (context) => {
  context.subscriptions.push(
    commands.registerCommand("hourglass.restart", () => restart(context)),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("hourglass") && restart(context)),
  );
  return restart(context);
};

exports.deactivate = stop;
