"""The Python interface: a thin face on the animation. Its public names are those that `zanim` exports."""
