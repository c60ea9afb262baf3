// The page's link to the server, and what the page knows of the server's state.

import { byId, confirmation, say } from "./dom.js";

/** `state` is the server's last answer, and `book` the orders that its plan refers to by row. */
export const board = { state: null, book: null };

const listeners = [];
export const onState = (listener) => listeners.push(listener);

/** The server's refusal, with the cell and the choices that it may name. */
export class Refusal extends Error {
  constructor(details) {
    super(details.error);
    this.details = details;
  }
}

/** Return the server's response, or throw its refusal. */
export async function request(path, options) {
  const response = await fetch(path, options).catch(() => null);
  byId("gone").hidden = response !== null && response.status !== 403; // 403: a new server
  if (!byId("gone").hidden)
    throw new Refusal({ error: "The server does not answer, so nothing was changed." });
  if (response.ok) return response;
  const details = await response
    .json()
    .catch(() => ({ error: `The server failed (${response.status}).` }));
  if (details.stale) await refresh();
  throw new Refusal(details);
}

const withRevision = (body) => ({
  method: "POST",
  body: JSON.stringify({ revision: board.state.revision, ...body }),
});

/** Send a request, and return the response. It is about the plan as this page now shows it. */
export const post = (action, body = {}) => request(`api/${action}`, withRevision(body));

export const ask = async (action, body) => (await post(action, body)).json();

let pending = Promise.resolve();

/** Run one thing after another, so that each change starts from the result of the last. */
function inTurn(work) {
  const done = pending.then(work);
  pending = done.catch(() => {});
  return done;
}

/** Make a change, once the planner has confirmed any side effects. Return whether it was made. */
export async function change(action, body) {
  const preview = await inTurn(async () => {
    body = { revision: board.state.revision, ...body };
    const answer = await ask(action, body);
    if (answer.preview) return answer.preview;
    say("");
    await show(answer);
  });
  if (!preview) return true;
  const values = await confirmation(preview);
  return values !== null && change(action, { ...body, ...values });
}

/** As `change`, but a refusal becomes a message. */
export const tryChange = (action, body) =>
  change(action, body).catch((error) => {
    say(error.message, true);
    return false;
  });

async function refresh() {
  await show(await (await request("api/state")).json());
}

async function show(state) {
  if (state.plan && state.plan.book !== board.book?.key) {
    const book = await (await request("api/book")).json();
    if (book.key !== state.plan.book) return refresh(); // it has changed again meanwhile
    board.book = book;
  }
  const before = board.state;
  board.state = state;
  const isNews = before ? state.news.number !== before.news.number : state.news.bad;
  if (isNews) say(state.news.text, state.news.bad);
  for (const listener of listeners) listener(state);
}

/** Follow the server for good: its search, other tabs' changes, and whether it is still there. */
export async function follow() {
  for (;;) {
    const began = performance.now();
    await inTurn(catchUp).catch(() => {});
    const pause = board.state?.job ? Math.max(400, 3 * (performance.now() - began)) : 1000;
    await new Promise((wake) => setTimeout(wake, pause));
  }
}

async function catchUp() {
  const known = board.state;
  if (!known || known.job) return refresh();
  const status = await (await request("api/status")).json();
  if (status.revision !== known.revision)
    say("The plan was changed in another tab. This is the new one.");
  if (status.revision !== known.revision || status.busy || status.compiling !== known.compiling)
    await refresh();
}
