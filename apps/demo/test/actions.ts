// What a user does on a page, and what they read there.

/** Waits until the page on show has finished computing. */
export function settled(page) {
  return page.locator(".workspace:not([data-status=running]):visible").waitFor();
}

/** The input with this label on the page on show. */
export function input(page, label) {
  return page
    .getByLabel(label, { exact: true })
    .and(page.locator("input, select, textarea"))
    .filter({ visible: true });
}

/** Types into an input, and waits for the result. */
export async function enter(page, label, text) {
  await input(page, label).fill(text);
  await page.keyboard.press("Tab");
  await settled(page);
}

/** Picks from a list, and waits for the result. */
export async function choose(page, label, value) {
  await input(page, label).selectOption(value);
  await settled(page);
}

/** Presses the button with this name. */
export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** Gives a file input a file with this text, and waits for the result. */
export async function upload(page, label, name, text) {
  await input(page, label).setInputFiles({
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(text),
  });
  await settled(page);
}

/** The error that is tied to an input, if there is one. */
export function errorBeside(page, label) {
  return input(page, label).evaluate((element) => {
    const note = document.getElementById(element.getAttribute("aria-describedby"));
    return element.ariaInvalid === "true" ? note.textContent : undefined;
  });
}

/** The text of each cell in the body of a table. */
export function rowsOf(page, name) {
  return page
    .getByRole("table", { name })
    .evaluate(({ tBodies }) =>
      [...tBodies[0].rows].map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
}

/** The figure with this name. */
export function fact(page, name) {
  return page.locator(`dt:text-is("${name}"):visible + dd`).textContent();
}

/** A number as the page writes it. */
export function numberOf(text) {
  return Number(text.replaceAll(",", "").replaceAll("−", "-"));
}

/** What a copy button puts on the clipboard. */
export async function copied(page, name) {
  await press(page, name);
  return page.evaluate(() => navigator.clipboard.readText());
}
