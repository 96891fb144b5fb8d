// The counter works without this. It adds the steppers, the camera, and posts that outlast a lost connection.
"use strict";

const PENDING = "pending " + location.pathname.split("/")[2];
const PENDING_LIFE_MS = 3_600_000;
const ANSWER_WITHIN_MS = 8000;
const RETRY_MS = 2000;
const DOUBLE_TAP_MS = 600;
const SCANNER_KEY_MS = 80;
const CAMERA_FOR_MS = 30_000;
const PICTURE_WIDTH = 640;

const one = (selector) => document.querySelector(selector);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let sending = null;
let latest = null;
let typedAt = -Infinity;

function enhance() {
  document.querySelectorAll("[data-step]").forEach((button) => (button.hidden = false));
  if (navigator.mediaDevices) one("[data-camera]")?.removeAttribute("hidden");
  one("[autofocus]")?.focus({ preventScroll: true });
  one(".question")?.parentElement.scrollIntoView({ block: "nearest" });
}

// Every form has an id of its own, so the server counts it once however often it arrives.
async function send(post) {
  sending = post;
  document.body.ariaBusy = "true";
  while (sending === post) {
    if (navigator.onLine) post.mayHaveArrived = true;
    if (post.waits !== "searching") sessionStorage.setItem(PENDING, JSON.stringify(post));
    const answer = navigator.onLine && (await attempt(post));
    if (sending !== post) return;
    if (answer) return show(answer);
    const notice = one("#connection");
    const isUnsent = post.waits === "unanswered" && !post.mayHaveArrived;
    notice.firstElementChild.textContent = notice.dataset[isUnsent ? "offline" : post.waits];
    notice.hidden = false;
    await pause(RETRY_MS);
  }
}

async function attempt({ action, fields }) {
  try {
    const signal = AbortSignal.timeout(ANSWER_WITHIN_MS);
    const response = await fetch(action, { method: "POST", body: new URLSearchParams(fields), signal });
    // API Gateway's own errors and a proxy's are no pages, and say nothing of what was recorded.
    const isOurs = response.status < 500 && response.headers.get("content-type")?.startsWith("text/html");
    return isOurs && { url: response.redirected && response.url, html: await response.text() };
  } catch {
    return null;
  }
}

function show({ url, html }) {
  const nextScan = sending.waits !== "searching" && one("#q")?.value && one("#q");
  stopSending();
  document.body = new DOMParser().parseFromString(html, "text/html").body;
  if (nextScan) one("#q")?.replaceWith(nextScan);
  if (url) history.replaceState(null, "", url);
  scrollTo(0, 0);
  enhance();
}

function stopSending() {
  sending = null;
  sessionStorage.removeItem(PENDING);
  document.body.ariaBusy = "false";
  one("#connection").hidden = true;
}

async function scan(button) {
  const dialog = one("dialog"), video = one("video"), refusal = dialog.querySelector("p");
  dialog.showModal();
  try {
    video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
    await video.play();
    refusal.hidden = true;
    const read = await readerFor(video, button);
    const until = Date.now() + CAMERA_FOR_MS;
    let code = "";
    while (!code && dialog.open && Date.now() < until) {
      await pause(250);
      code = await read().catch(() => "");
    }
    const isWanted = code && dialog.open;
    dialog.close();
    if (isWanted) {
      button.form.q.value = code;
      button.form.requestSubmit();
    }
  } catch {
    refusal.hidden = false;
  } finally {
    video.srcObject?.getTracks().forEach((track) => track.stop());
  }
}

// Safari and Firefox cannot read a code, so they send the picture to our server.
async function readerFor(video, button) {
  if ((await window.BarcodeDetector?.getSupportedFormats())?.includes("qr_code")) {
    const detector = new BarcodeDetector();
    return async () => (await detector.detect(video))[0]?.rawValue;
  }
  const canvas = document.createElement("canvas");
  return async () => {
    canvas.width = PICTURE_WIDTH;
    canvas.height = (PICTURE_WIDTH * video.videoHeight) / video.videoWidth;
    canvas.getContext("2d").drawImage(video, 0, 0, canvas.width, canvas.height);
    const body = new FormData(button.form);
    body.set("picture", await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.7)));
    const response = await fetch(button.dataset.camera, { method: "POST", body, redirect: "error" });
    return response.ok ? response.text() : "";
  };
}

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!form.dataset.waits) return;
  event.preventDefault();
  const fields = [...new FormData(form), ...(submitter?.name ? [[submitter.name, submitter.value]] : [])];
  const post = { action: form.action, fields, waits: form.dataset.waits, at: Date.now() };
  // The answer may come between the two halves of a double tap, with a new button under the finger.
  const isDoubleTap = !form.q && post.action === latest?.action && post.at < latest.at + DOUBLE_TAP_MS;
  // What stays in the box, for want of an answer, must give way to the next scan.
  form.q?.select();
  // Until a scan is answered, the forms are the previous guest's. Only another scan may take its place.
  if (isDoubleTap || (sending && !(form.q && sending.waits === "searching"))) return;
  if (!form.q) one("#q")?.form.reset();
  send((latest = post));
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (target.name === "staffId") one("#pin").focus();
  if (button?.dataset.step) button.parentElement.querySelector("input").stepUp(Number(button.dataset.step));
  if (button?.dataset.camera) scan(button);
  if (button?.hasAttribute("data-close")) one("dialog").close();
  if (button?.hasAttribute("data-give-up")) stopSending();
});

// A scanner is a keyboard: whatever it types outside a field belongs in the box. Some end with Tab, faster than a hand.
document.addEventListener("keydown", (event) => {
  const { key, target, ctrlKey, metaKey, timeStamp } = event;
  if (key === "Tab" && target.id === "q" && timeStamp - typedAt < SCANNER_KEY_MS) {
    event.preventDefault();
    target.form.requestSubmit();
  } else if (/^\S$/u.test(key) && !ctrlKey && !metaKey) {
    typedAt = timeStamp;
    if (!target.matches("input, select")) one("#q")?.focus();
  }
});

enhance();
const left = JSON.parse(sessionStorage.getItem(PENDING));
if (left && Date.now() - left.at < PENDING_LIFE_MS) send(left);
