// @ts-check
// A request to `serve`.

/**
 * Gives the answer, or fails with a sentence for the user.
 * @param {string} path
 * @param {object} sent
 */
export async function post(path, sent) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(sent) };
  const response = await fetch(path, request).catch(() => Promise.reject(new Error("the server has stopped")));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
