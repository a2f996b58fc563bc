"""A short pass through the site in Firefox and in WebKit, with real keys and clicks."""

import string

import pandas as pd
import pytest
import statsmodels.formula.api as smf
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import other_browsers
from support.student import CLINIC, DURBIN_WATSON, START

import coursekit as ck
from coursekit import resources

pytestmark = pytest.mark.slow

FUNCTION = "[data-name=write-durbin-watson]"
D = "def durbin_watson_d(resid): return np.sum(np.diff(resid)**2) / np.sum(resid**2)"


class Student:
    def __init__(self, driver):
        self.driver = driver

    def until(self, condition, about):
        wait = WebDriverWait(self.driver, 180, 0.2, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), about)

    def find(self, selector):
        def shown():
            found = self.driver.find_elements(By.CSS_SELECTOR, selector)
            return next((each for each in found if each.is_displayed()), None)

        return self.until(shown, f"Nothing shows as {selector}")

    def click(self, selector):
        scroll = "arguments[0].scrollIntoView({ block: 'center', behavior: 'instant' })"
        self.driver.execute_script(scroll, element := self.find(selector))
        element.click()

    def press(self, keys, holding=None):
        actions = ActionChains(self.driver)
        if holding:
            actions.key_down(holding).send_keys(keys).key_up(holding).perform()
        else:
            actions.send_keys(keys).perform()

    def type_over(self, selector, text):
        self.click(selector)
        self.press("a", holding=Keys.CONTROL)
        self.press(text)

    def run(self, place, code):
        self.type_over(f"{place} .cm-content", code)
        self.press(Keys.ENTER, holding=Keys.SHIFT)

    def sees(self, selector, text):
        self.until(lambda: text in self.find(selector).text, f"{selector} lacks {text}")

    def visit(self, address):
        self.driver.get(address)
        self.driver.execute_async_script("MathJax.startup.promise.then(() => arguments[0]())")


@pytest.fixture(scope="module", params=["firefox", "webkit"])
def student(request):
    with getattr(other_browsers, request.param)() as driver:
        driver.set_window_size(1300, 950)
        yield Student(driver)


def test_a_slider_an_answer_and_a_guess(student, base):
    student.visit(base + START)
    student.type_over(".ck-predict input", f"1/2{Keys.ENTER}")
    student.sees(".ck-guess", "You guessed: 1/2")
    student.click(".ck-explorer input")
    student.press(Keys.HOME + Keys.ARROW_RIGHT)
    student.sees(".ck-readout", "slope of 0.05")
    answer = ck.exercise("first-residual")._key["answer"]
    student.type_over("[data-name=first-residual] input", f"{2 * answer}/2{Keys.ENTER}")
    student.sees("[data-name=first-residual] .ck-reply", "Correct")
    student.visit(base + START)
    student.sees(".ck-guess", "1/2")
    student.sees("[data-name=first-residual] .ck-title", "solved")


def test_a_function_is_typed_stopped_checked_and_shared_with_another_tab(student, base):
    student.visit(base + DURBIN_WATSON)
    student.find("mjx-container")
    student.type_over(f"{FUNCTION} .cm-content", string.punctuation)
    student.sees(f"{FUNCTION} .cm-content", string.punctuation)
    student.run(FUNCTION, "while True: pass")
    student.sees(f"{FUNCTION} .ck-activity", "Running.")
    student.click(f"{FUNCTION} .ck-activity button")
    student.sees(f"{FUNCTION} .ck-activity", "Stopped")
    student.run(FUNCTION, D)
    student.sees(f"{FUNCTION} .ck-reply", "Correct")

    first = student.driver.current_window_handle
    student.driver.switch_to.new_window("tab")
    student.visit(base + DURBIN_WATSON)
    student.click(f"{FUNCTION} .cm-content")
    student.press(f"{Keys.END} # both")
    student.sees(f"{FUNCTION} .cm-content", "# both")
    student.driver.close()
    student.driver.switch_to.window(first)
    student.sees(f"{FUNCTION} .cm-content", f"{D} # both")


def test_a_case_comes_back_with_its_code(student, base):
    clinic = "[data-name=take-a-case]"
    student.visit(base + CLINIC)
    student.click(f"{clinic} .ck-another")
    student.click(f"{clinic} .ck-scratch > summary")
    student.run(clinic, "len(data) / 8")
    rows = len(ck.exercise("take-a-case").another().data)
    student.sees(f"{clinic} .ck-output", str(rows / 8))
    student.visit(base + CLINIC)
    student.sees(f"{clinic} .cm-content", "len(data) / 8")
    student.sees(f"{clinic} small", f"of {rows} rows")


def test_a_file_is_diagnosed(student, base):
    path = resources.ROOT / "data/engel.csv"
    student.visit(f"{base}your-data.html")
    student.find(".ck-drop")
    # WebDriver cannot work the system's dialog for files, and offers this in its place.
    student.driver.find_element(By.CSS_SELECTOR, "[type=file]").send_keys(str(path))
    student.type_over("[name=formula]", f"food ~ income{Keys.ENTER}")
    slope = smf.ols("food ~ income", pd.read_csv(path)).fit().params["income"]
    student.sees(".ck-report", f"{slope:.4f}")
