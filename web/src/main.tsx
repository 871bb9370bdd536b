import { render } from "preact";
import { loadDeclarations } from "./engine/declared";
import { Shelf } from "./job/shelf";
import { App } from "./views/App";

void Promise.all([Shelf.load(), loadDeclarations()]).then(([shelf]) => {
  const root = document.getElementById("root");
  if (root) {
    root.replaceChildren();
    render(<App shelf={shelf} />, root);
  }
});
