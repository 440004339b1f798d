// Nothing typed is lost. On every page, with no set-up, posted forms and htmx requests wait for a
// new sign-in if the session has ended, show that they are working, and say so when they fail.
//
//   <form data-warn-unsaved>      warns before leaving once one of its controls has been changed.
//                                 The value "changed", from a template or a script, means that
//                                 there are edits already. Sending the form empties it again.
//   dovetail.fetch(url, options)  is fetch() with the same care. It rejects, having told the
//                                 person why, unless the answer is a success.
(() => {
  const WAITING_COOKIE = "dovetail_waiting";
  const frame = () => document.getElementById("dt-session");
  const say = (name) => frame().dataset[name];
  const copyOf = (selector) => frame().content.querySelector(selector).cloneNode(true);

  // Failures

  class Failure extends Error {}

  function clearFailure() {
    document.querySelector(".dt-failure")?.remove();
  }

  function showFailure(message) {
    if (document.querySelector(".dt-failure p")?.textContent === message) return;
    clearFailure();
    const notice = copyOf(".dt-failure");
    notice.querySelector("p").textContent = message;
    notice.querySelector("button").addEventListener("click", clearFailure);
    document.body.append(notice);
  }

  // The site's error pages give cause and remedy in the person's language.
  function explain(html) {
    const page = new DOMParser().parseFromString(html, "text/html");
    return page.querySelector("[data-problem]")?.dataset.problem ?? say("failed");
  }

  const report = (error) => showFailure(error instanceof Failure ? error.message : say("unreachable"));

  // The session

  let renewedToken = null;

  async function askSession(options) {
    const response = await fetch(say("address"), { signal: AbortSignal.timeout(150_000), ...options });
    if (!response.ok) throw new Failure(explain(await response.text()));
    return response.json();
  }

  // Another person's token is never taken up, or this page's work would be saved in their name.
  function adopt(session, whoever = false) {
    if (!whoever && session.user !== say("user")) return false;
    renewedToken = session.token;
    for (const input of document.getElementsByName("csrfmiddlewaretoken")) input.value = session.token;
    return true;
  }

  function askToSignIn(session) {
    const dialog = copyOf("dialog");
    const form = dialog.querySelector("form");
    const problem = dialog.querySelector("[data-error]");
    dialog.querySelector("[data-somebody-else]").hidden = !session.user;
    problem.role = "alert";
    const finish = (answer) => adopt(answer) && (dialog.close("signed-in"), true);
    const lookAgain = () => askSession().then(finish, () => {});

    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (form.ariaBusy) return;
      form.ariaBusy = "true";
      problem.textContent = "";
      try {
        const now = await askSession();
        if (finish(now)) return;
        const answer = await askSession({ method: "POST", body: new FormData(form), headers: { "X-CSRFToken": now.token } });
        if (!finish(answer)) throw new Failure(answer.error ?? say("failed"));
      } catch (error) {
        problem.textContent = error instanceof Failure ? error.message : say("unreachable");
        form.elements.password.select();
      } finally {
        form.ariaBusy = null;
      }
    });
    dialog.querySelector("[data-cancel]").addEventListener("click", () => dialog.close());
    // The page's own shortcuts must not hear what is typed here.
    dialog.addEventListener("keydown", (event) => event.stopPropagation());
    window.addEventListener("focus", lookAgain); // they may have signed in from another tab
    document.body.append(dialog);
    dialog.showModal();

    return new Promise((resolve, reject) => {
      dialog.addEventListener("close", () => {
        window.removeEventListener("focus", lookAgain);
        dialog.remove();
        if (dialog.returnValue) resolve();
        else reject(new Failure(say("signedOut")));
      });
    });
  }

  // Requests that find the session ended share one dialog.
  let renewal = null;
  function renew() {
    renewal ??= askSession()
      .then((session) => adopt(session) || askToSignIn(session))
      .finally(() => (renewal = null));
    return renewal;
  }

  // Signs of work

  const working = new Set();

  function start(work) {
    working.add(work);
    if (!document.querySelector(".dt-working")) document.body.append(copyOf(".dt-working"));
  }

  function stop(work) {
    working.delete(work);
    if (!working.size) document.querySelector(".dt-working")?.remove();
  }

  // The links and forms whose page is on its way, each with what puts it back as it was.
  const departures = new Map();
  let downloadWatch;

  function depart(element, restore) {
    departures.set(element, restore);
    element.ariaBusy = "true";
    start(element);
  }

  function stay(elements = [...departures.keys()]) {
    for (const element of elements) {
      departures.get(element)?.();
      departures.delete(element);
      element.ariaBusy = null;
      stop(element);
    }
  }

  // A download leaves the page where it is. The server says it has begun by deleting this cookie.
  function watchForDownload() {
    document.cookie = `${WAITING_COOKIE}=1; path=/; max-age=3600; samesite=strict`;
    clearInterval(downloadWatch);
    downloadWatch = setInterval(() => {
      if (document.cookie.includes(`${WAITING_COOKIE}=`)) return;
      clearInterval(downloadWatch);
      stay();
    }, 250);
  }

  // For a link or a search, which the browser fetches by itself.
  function setOut(element) {
    depart(element, () => (leaving = false));
    leaving = true;
    watchForDownload();
  }

  window.addEventListener("pageshow", (event) => event.persisted && stay());
  window.navigation?.addEventListener("navigateerror", () => leaving && stay()); // the Stop button

  window.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link || !frame() || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    if (link.origin !== location.origin || link.target || link.href.includes("#")) return;
    if (departures.has(link) && event.detail > 1) return event.preventDefault();
    setOut(link);
  });

  // Unsaved edits

  const unsaved = () => [...document.querySelectorAll('[data-warn-unsaved="changed"]')];
  let leaving = false;
  let warned = false;

  for (const name of ["input", "change"]) {
    document.addEventListener(name, ({ target, isTrusted }) => {
      // The admin's own forms always warn. Their scripts fire "change" while setting up.
      const guarded = target.form?.matches("[data-warn-unsaved], .change-form form[id$=_form]");
      const edited = (isTrusted || name === "input") && target.name && target.type !== "search";
      if (guarded && edited) target.form.dataset.warnUnsaved = "changed";
    });
  }

  window.addEventListener("beforeunload", (event) => {
    if (warned || !unsaved().length) return;
    event.preventDefault();
    stay(); // a page is not told whether the person chose to stay
  });

  // Forms. This listens on the window, so that every other listener has had its say.

  function send(form, button) {
    // submit() tells no listener a second time, but it knows nothing of the button.
    const pressed = Object.assign(document.createElement("input"), { type: "hidden", name: button?.name ?? "", value: button?.value ?? "" });
    const action = form.getAttribute("action") ?? "";
    form.append(pressed);
    form.setAttribute("action", button?.getAttribute("formaction") ?? action);
    HTMLFormElement.prototype.submit.call(form);
    form.setAttribute("action", action);
    pressed.remove();
  }

  window.addEventListener("submit", async (event) => {
    const { target: form, submitter: button } = event;
    const method = button?.getAttribute("formmethod") ?? form.getAttribute("method");
    if (event.defaultPrevented || method === "dialog" || !frame()) return;
    if (method?.toLowerCase() !== "post") return setOut(form);
    event.preventDefault();
    if (departures.has(form)) return;
    if (unsaved().some((each) => each !== form) && !confirm(say("unsaved"))) return;

    clearFailure();
    button?.classList.add("dt-pressed");
    depart(form, () => {
      button?.classList.remove("dt-pressed");
      leaving = warned = false;
    });
    try {
      const signingOut = form.getAttribute("action") === say("signOut");
      if (say("user") && !signingOut) await renew();
      else adopt(await askSession(), true);
    } catch (error) {
      stay([form]);
      return report(error);
    }
    if (form.dataset.warnUnsaved) form.dataset.warnUnsaved = "";
    warned = true;
    watchForDownload();
    // A form that htmx has replaced meanwhile cannot be sent, but its successor can.
    const current = form.isConnected ? form : document.getElementById(form.getAttribute("id"));
    if (!current) return stay([form]), showFailure(say("failed"));
    send(current, button);
    leaving = true;
  });

  // Scripts

  async function answerTo(url, options) {
    const attempt = () => {
      const headers = new Headers(options.headers);
      headers.set("X-Requested-With", "fetch");
      if (renewedToken) {
        headers.set("X-CSRFToken", renewedToken);
        if (options.body?.has?.("csrfmiddlewaretoken")) options.body.set("csrfmiddlewaretoken", renewedToken);
      }
      return fetch(url, { ...options, headers });
    };
    let response = await attempt();
    if (response.status === 401) response = await renew().then(attempt);
    if (!response.ok) throw new Failure(explain(await response.text()));
    return response;
  }

  async function carefulFetch(url, options = {}) {
    const work = {};
    start(work);
    try {
      const response = await answerTo(url, options);
      clearFailure();
      return response;
    } catch (error) {
      if (error.name !== "AbortError") report(error);
      throw error;
    } finally {
      stop(work);
    }
  }

  // htmx, which Unfold brings. A request may wait for a sign-in, and no page is swapped whole.

  Object.assign(htmx.config, { defaultTimeout: 0, history: false });

  const failed = new WeakSet();
  const isPoll = (element) => /^(load delay|every)/.test(element.getAttribute("hx-trigger") ?? "");

  async function fetchFor(element, url, options) {
    const work = {};
    if (!isPoll(element)) start(work);
    try {
      const response = await answerTo(url, options);
      if (failed.delete(element)) clearFailure();
      return response;
    } catch (error) {
      if (error.name === "AbortError" || (leaving && !(error instanceof Failure))) throw error;
      failed.add(element);
      report(error);
      if (!isPoll(element) || error.message === say("signedOut")) throw error;
    } finally {
      stop(work);
    }
    await htmx.timeout(5000); // and ask again, or a restart would freeze a progress bar
    return fetchFor(element, url, options);
  }

  document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
    ctx.fetch = (url, options) => fetchFor(ctx.sourceElement, url, options);
  });

  window.dovetail = { ...window.dovetail, fetch: carefulFetch };
})();
