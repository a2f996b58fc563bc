"""Exporting a key: LMS quizzes, a Gradescope autograder and paper exams."""
