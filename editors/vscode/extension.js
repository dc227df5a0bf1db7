const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const [command, ...args] = workspace.getConfiguration("hourglass").get("command");
  client = new LanguageClient("hourglass", "Hourglass", { command, args }, { documentSelector: [{ language: "hourglass" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
