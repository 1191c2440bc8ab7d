//! Headless Chromium, driven by the DevTools protocol over a pair of pipes.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use stabcert::export::Export;
use tempfile::TempDir;

/// Chromium reads commands from descriptor 3, and answers on descriptor 4.
const LAUNCH: &str = r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync \
    --window-size=1280,900";

pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    tab: Option<Value>,
    calls: u64,
    /// The addresses that the page has asked for, its own included.
    pub requests: Vec<String>,
    folder: TempDir,
}

impl Browser {
    /// Starts a browser, and loads a certificate's page from a file.
    pub fn open(export: &Export) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH, "sh"])
            .args(FLAGS.split(' ').chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", folder.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self { process, answers, tab: None, calls: 0, requests: vec![], folder };

        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.tab = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let page = browser.folder.path().join("proof.html");
        fs::write(&page, export.html().unwrap()).unwrap();
        browser.call("Page.navigate", json!({"url": format!("file://{}", page.display())}));
        browser.evaluate(
            "document.readyState === 'complete' || new Promise(r => addEventListener('load', r))",
        );
        browser
    }

    /// Fails the test if the page throws an exception meanwhile.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut command = json!({"id": self.calls, "method": method, "params": parameters});
        if let Some(tab) = &self.tab {
            command["sessionId"] = tab.clone();
        }
        let commands = self.process.stdin.as_mut().unwrap();
        commands.write_all(format!("{command}\0").as_bytes()).expect("chromium runs");
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            bytes.pop().expect("chromium runs");
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            assert!(message["error"].is_null(), "{method}: {message}");
            assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
            self.requests.extend(message["params"]["request"]["url"].as_str().map(String::from));
            if message["id"] == self.calls {
                return message["result"].take();
            }
        }
    }

    /// The value of a JavaScript expression, awaited.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let request =
            json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// The visible text of the first element that matches.
    pub fn text(&mut self, selector: &str) -> String {
        let text = self.evaluate(&format!("document.querySelector({selector:?}).innerText"));
        text.as_str().unwrap().into()
    }

    pub fn count(&mut self, selector: &str) -> u64 {
        self.evaluate(&format!("document.querySelectorAll({selector:?}).length")).as_u64().unwrap()
    }

    pub fn press(&mut self, key: &str) {
        let text = if key == "Enter" { "\r" } else { "" };
        let code = if key == "Tab" { 9 } else { 0 };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": code});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Clicks with the mouse, on the first element that matches.
    pub fn click(&mut self, selector: &str) {
        let point = self.evaluate(&format!(
            "{{ const target = document.querySelector({selector:?});
            target.scrollIntoView({{ block: 'nearest' }});
            const {{ x, y, width, height }} = target.getBoundingClientRect();
            [x + width / 2, y + height / 2] }}"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let (x, y) = (&point[0], &point[1]);
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }
}

impl Drop for Browser {
    /// Chromium leaves when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
