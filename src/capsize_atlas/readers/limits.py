"""Limits on what is read. Each is far above real use; past one, the input is refused at once."""

FILE_BYTES = 2**30  # one table, history or buoy file, once unpacked
CONFIG_BYTES = 2**22
CONFIG_VALUES = 500_000  # with every alias expanded
CONFIG_DEPTH = 50
CONFIG_FAULTS = 100  # that are reported at once
HEADER_LINES = 1000  # how far down a header is looked for
COLUMNS = 20_000
CELLS = 100_000_000  # in one table
HISTORY_LINE_BYTES = 2**20
WORKSHEET_ROWS = 2**20  # as in Excel
SAILING_CONDITIONS = 10_000  # speeds times headings, in one loading
CONDITIONS = 10_000_000  # and times seaways
SCATTERED_SAILING_CONDITIONS = 600  # where measured speeds or headings could not be grouped
CONTAINER_MEMBERS = 2_000_000
CONTAINER_BYTES = 2**40  # all members together, unpacked
CONTAINER_RATIO = 500  # of their size to the container's, once they are beyond FILE_BYTES
CONTAINER_DEPTH = 3  # a zip in a tar in a zip
FORECAST_NODES = 40_000_000  # of one field; the globe at 1/12° has 9 million
FORECAST_MESSAGES = 200_000  # in one GRIB file
FORECAST_FIELDS = 200_000  # wave quantities times steps, in all of a forecast's files
FORECAST_SEAS = 4_000_000  # grid points beside a track, times steps
ROUTE_BYTES = 2**24  # one route, once unpacked
ROUTE_ELEMENTS = 300_000  # of XML
ROUTE_MEMBERS = 1000  # of an RTZP
WAYPOINTS = 20_000
