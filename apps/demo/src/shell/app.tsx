import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Header } from "./header";
import { pages } from "./pages";
import { Tabs } from "./tabs";
import { useRoute } from "./use-route";

/** The workbench. A page that has been opened stays alive, so a solve goes on behind another. */
export function App(): VNode {
  const route = useRoute();
  const { page: shown, opened } = route;
  const siblings = pages.filter(({ section }) => section === shown.section);
  useEffect(() => {
    document.title = `${shown.title} · Favard workbench`;
  }, [shown]);

  return (
    <>
      <Header route={route} />
      <main>
        <h1 class="visually-hidden">{shown.title}</h1>
        {siblings.length > 1 && <Tabs route={route} pages={siblings} by="title" />}
        {pages
          .filter(({ path }) => path in opened)
          .map((page) => (
            <div key={page.path} hidden={page !== shown}>
              <page.View
                settings={opened[page.path]}
                update={(changes) => route.update(page, changes)}
              />
            </div>
          ))}
      </main>
      <footer>
        Everything is computed in this browser. Your files and data are never uploaded.
      </footer>
    </>
  );
}
