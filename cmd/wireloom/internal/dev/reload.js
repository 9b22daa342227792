(version, address, again) => {
  // A browser has few connections to one host, so a hidden tab gives up its own.
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(location.origin + address + "?version=" + version);
    events.onmessage = () => {
      events.close();
      if (again) location.reload();
      else location.replace(location.href.split("#")[0]);
    };
  };
  document.addEventListener("visibilitychange", listen);
  listen();
}
