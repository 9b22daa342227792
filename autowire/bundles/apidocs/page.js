"use strict";

// The viewer would read descriptions as Markdown with HTML in it.
const plainText = ({ React }) => ({
  wrapComponents: {
    Markdown: () => ({ source }) =>
      typeof source === "string" && source
        ? React.createElement("div", { className: "renderedMarkdown" }, React.createElement("p", { className: "plain-text" }, source))
        : null,
  },
});

const viewer = SwaggerUIBundle({
  dom_id: "#viewer",
  url: new URL("openapi.json", location.href).href,
  plugins: [plainText],
  deepLinking: true,
  validatorUrl: null,
  onComplete: () => {
    document.title = viewer.specSelectors.info().get("title");
  },
});
