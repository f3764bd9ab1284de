import "@fontsource-variable/inter/wght.css";
import "./styles/theme.css";
import "./styles/shell.css";
import "./styles/controls.css";
import "./styles/results.css";
import { render } from "preact";
import { App } from "./shell/app";

render(<App />, document.getElementById("app") as HTMLElement);
