"""Settings for nbgrader 0.9.6 on GoNB. Copy this file to the top of the course's folder.

Marking also needs HOTUNE_MODULE to name a working copy of hotune, which holds the library.
"""

c = get_config()  # noqa: F821 (nbgrader provides it)

c.CourseDirectory.course_id = "hotune"

# The panic lets a function compile without its return statement.
c.ClearSolutions.code_stub = {"go": '// YOUR CODE HERE\npanic("not implemented")'}

# The first cell that uses the library compiles it, which can take minutes.
c.Execute.timeout = 600
