// Every phrase of the page, in English and in Chinese.

/** @type {Record<string, [string, string]>} */
const WORDS = {
  otherLanguage: ["中文", "English"],
  connecting: ["Connecting", "正在连接"],
  live: ["Live", "实时"],
  panelDown: ["Panel fault", "屏幕故障"],
  blind: ["No right to see the screen", "无权查看屏幕"],
  daemonDown: ["jlxd is not answering", "jlxd 无响应"],
  daemonRefuses: ["jlxd refuses the token of jlx-web", "jlxd 拒绝了 jlx-web 的令牌"],
  daemonOld: ["jlxd is too old", "jlxd 版本过旧"],
  gatewayDown: ["No connection", "连接已断开"],
  crowded: ["Too many viewers", "观看人数已满"],
  locked: ["Locked", "已锁定"],
  readOnly: ["Read-only", "只读"],
  token: ["Access token", "访问令牌"],
  tokenNeeded: ["This display asks for its token.", "查看此屏幕需要令牌。"],
  tokenWrong: ["That token is wrong.", "令牌不正确。"],
  signIn: ["Open", "进入"],

  panel: ["Panel", "屏幕"],
  tint: ["Colour of the glass", "屏幕颜色"],
  green: ["Yellow-green", "黄绿屏"],
  white: ["White", "白底黑字"],
  blue: ["Blue", "蓝底白字"],
  oledWhite: ["White", "白色"],
  oledBlue: ["Blue", "蓝色"],
  oledYellow: ["Yellow", "黄色"],
  download: ["Save picture", "保存截图"],
  hiddenBy: ["It cannot be seen: the layer “%1” is behind “%2”.", "看不到：图层“%1”被“%2”遮挡。"],
  startsBehind: [
    "Where that drawing starts, the layer “%1” is behind “%2”.",
    "在这次绘制的起点，图层“%1”被“%2”遮挡。",
  ],
  offScreen: ["The layer “%1” is outside the screen.", "图层“%1”在屏幕之外。"],
  waitsTurn: ["The layer “%1” is waiting for its turn.", "图层“%1”正在等待轮播。"],
  greys: ["4 greys", "4 级灰度"],
  simulated: ["simulated", "模拟"],

  commands: ["Commands", "命令"],
  send: ["Send", "发送"],
  older: ["Earlier command", "上一条命令"],
  commandHint: [
    "Each send is a connection of its own. Shift+Enter adds a line, and ↑ and ↓ recall. Try HELP.",
    "每次发送都是独立的连接。Shift+Enter 换行，↑ ↓ 查看历史。输入 HELP 列出全部命令。",
  ],
  inLayer: ["in “%1”", "图层“%1”"],
  inGoneLayer: ["in “%1”, which has gone", "图层“%1”已不存在"],
  inBatch: ["batch open", "批次未结束"],
  held: ["Not sent yet: it waits for COMMIT or ABORT.", "尚未发送：等待 COMMIT 或 ABORT。"],
  ownedGoes: [
    "An owned layer goes with its connection, which ended with this send. Use ttl= here.",
    "owned 图层随连接消失，而连接已随本次发送结束。请改用 ttl=。",
  ],
  settingGoes: [
    "That lasts only for the lines after it in the same send.",
    "该设置只对同一次发送中其后的命令有效。",
  ],
  notSent: ["jlx-web did not answer.", "jlx-web 没有响应。"],

  keys: ["Keys", "按键"],
  keysHint: [
    "Or click the panel and type, with the arrows, Enter and Esc.",
    "也可点击屏幕后直接打字，或按方向键、Enter 和 Esc。",
  ],
  values: ["Values of “%1”", "“%1”的值"],
  valuesHint: ["Enter sets a value. An empty one is removed.", "按 Enter 设置，留空则删除。"],
  notice: ["Notice", "通知"],
  showNotice: ["Show", "显示"],
  removeNotice: ["Remove", "撤下"],

  controls: ["Controls", "控制"],
  contrast: ["Contrast", "对比度"],
  backlight: ["Backlight", "背光"],
  drop: ["Drop or choose an image", "拖入图片，或点击选择"],
  dither: ["Dithering", "抖动方式"],
  diffuse: ["Diffusion", "误差扩散"],
  ordered: ["Ordered", "有序抖动"],
  threshold: ["None", "不抖动"],
  background: ["Background", "透明处底色"],
  auto: ["Automatic", "自动"],
  onWhite: ["White", "白色"],
  onBlack: ["Black", "黑色"],
  notPicture: ["This browser cannot read that file as an image.", "浏览器无法将该文件识别为图片。"],

  layers: ["Layers, front first", "图层（从前到后）"],
  owned: ["owned", "随连接"],
  ttl: ["expires", "限时"],
  stale: ["stale", "已过期"],
  dwell: ["takes turns", "轮播"],
  focus: ["focus", "焦点"],
  until: ["expires", "限时"],
  modal: ["modal", "模态"],
  covered: ["hidden", "被遮挡"],
  waiting: ["waiting", "等待中"],

  health: ["Health", "运行状态"],
  ok: ["working", "正常"],
  down: ["bus fault", "总线故障"],
  off: ["switched off", "已关闭"],
  sleep: ["asleep", "休眠"],
  dim: ["dimmed while idle", "空闲调暗"],
  blank: ["blank while idle", "空闲熄屏"],
  test: ["test pattern", "全亮测试"],
  rom: ["Font ROM", "字库芯片"],
  yes: ["yes", "有"],
  no: ["no", "无"],
  uptime: ["Running for", "运行时间"],
  days: ["d", "天"],
  clients: ["Clients", "客户端"],
  flushes: ["Frames", "刷新次数"],
  busBytes: ["Bytes on the bus", "总线字节数"],
  busErrors: ["Bus errors", "总线错误"],
  version: ["Version", "版本"],
};

let isChinese = false;

/**
 * A key that has no phrase, such as a flag of a newer daemon, stands for itself.
 * @param {string} key
 * @param {string[]} parts For %1 and %2.
 * @returns {string}
 */
export function word(key, ...parts) {
  if (!Object.hasOwn(WORDS, key)) return key;
  return WORDS[key][Number(isChinese)].replace(/%(\d)/g, (_, number) => parts[number - 1]);
}

/**
 * Rewrites the fixed text of the page.
 * @param {string} language A tag such as "en" or "zh-CN".
 * @returns {void}
 */
export function setLanguage(language) {
  isChinese = language.toLowerCase().startsWith("zh");
  document.documentElement.lang = isChinese ? "zh-CN" : "en";
  for (const element of document.querySelectorAll("[data-word]")) {
    element.textContent = word(element.getAttribute("data-word") ?? "");
  }
  for (const element of document.querySelectorAll("[data-label]")) {
    const label = word(element.getAttribute("data-label") ?? "");
    element.setAttribute("aria-label", label);
    element.setAttribute("title", label);
  }
}
