// Runs before Streamlit's own scripts. reloading.py says why.
(() => {
  const LEFT = "lpcore-left", SESSION = "lpcore-session";
  const store = sessionStorage;
  // A duplicated tab gets a copy of this storage while its original is still open. It must not take that session.
  if (!store.getItem(LEFT) && !document.wasDiscarded) store.removeItem(SESSION);
  store.removeItem(LEFT);
  addEventListener("pagehide", () => store.setItem(LEFT, "yes"));
  addEventListener("pageshow", () => store.removeItem(LEFT));
  window.lpcoreRemember = (session) => store.setItem(SESSION, session);

  const load = `load-${Date.now()}`;
  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      if (protocols?.[0] === "streamlit") {
        const [name, token, reconnectTo] = protocols;
        protocols = [name, token, reconnectTo ?? store.getItem(SESSION) ?? "new", load];
      }
      super(url, protocols);
    }
  };
})();
