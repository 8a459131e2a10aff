from ._pictures import animate as animate, plot as plot, report as report
