import { withTestenv } from "@testenv/core/jest";

export default withTestenv({ transform: {} });
