"""Homework that marks itself.

`variation` changes a level's numbers. `kinds` asks a question about the result, `working` words
its model answer, and `quiz` keeps the good ones. `moodle`, `qti`, `sheets` and `practice` write
them out. `assignment` gives each student a challenge or a game, and `marking` judges what returns.
"""
