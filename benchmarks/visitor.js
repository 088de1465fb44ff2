// What visitor.py can look for and do in a tab.
const all = selector => [...document.querySelectorAll(selector)];
const find = (selector, text = "") => all(selector).find(element => element.textContent.includes(text));
const titled = title => all("button, [role=tab]").find(element => element.textContent.trim() == title);
const idle = () => find("[data-test-script-state=notRunning]");
const figure = () => find("[data-testid=stMetricValue]")?.textContent;
const chart = () => all(".js-plotly-plot :is(.js-line, .hm image)")
    .map(shape => shape.getAttribute("d") ?? shape.getAttribute("href")).join();
const values = () => all(".js-plotly-plot").flatMap(plot => plot.data ?? [])
    .map(trace => trace.z ?? trace.y).map(numbers => numbers?.bdata ?? numbers).join();
const before = {figure: figure(), chart: chart(), values: values()};
const newChart = () => values() != before.values && chart() && chart() != before.chart;
const frame = () => new Promise(requestAnimationFrame);

// Gives the first true value of `condition`. Playwright's own waits poll at up to a second.
const until = condition => new Promise((resolve, reject) => {
    const check = () => {
        const found = condition();
        const failure = find("[data-testid=stException], .st-key-unexpected-error, [data-testid=stAlertContentError]");
        if (failure) reject(new Error(`the page failed: ${failure.textContent}`));
        else if (found) resolve(found);
        else return;
        observer.disconnect();
    };
    const observer = new MutationObserver(check);
    observer.observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
    check();
});

const click = async (selector, text) => (await until(() => find(selector, text))).click();

const type = async (label, text) => {
    const box = await until(() => find(`input[aria-label="${label}"]`));
    box.focus();
    box.select();
    document.execCommand("insertText", false, text);
    await frame();
    for (const kind of ["keydown", "keypress", "keyup"])
        box.dispatchEvent(new KeyboardEvent(kind, {key: "Enter", keyCode: 13, charCode: 13, bubbles: true}));
};

// A page's uploaders appear in any order, so `key` names the one that is meant.
const send = async (key, name, base64) => {
    const uploader = await until(() => find(`[class*="st-key-${key}"] input[type=file]`)), chosen = new DataTransfer();
    chosen.items.add(new File([Uint8Array.from(atob(base64), letter => letter.charCodeAt())], name));
    uploader.files = chosen.files;
    uploader.dispatchEvent(new Event("change", {bubbles: true}));
};
