import { render } from "preact";
import { loadDeclarations } from "./engine/declared";
import { loadJobs } from "./job/storage";
import { App } from "./views/App";

void Promise.all([loadJobs(), loadDeclarations()]).then(([stored]) => {
  const root = document.getElementById("root");
  if (root) {
    root.replaceChildren();
    render(<App stored={stored} />, root);
  }
});
